package e2e

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	// lastRelease is the commit that plan upgrades a chain from.
	lastRelease  = "a0c84a1"
	firstRelease = "677239c"
	plan         = "v0.3"
)

var governance = authtypes.NewModuleAddress(govtypes.ModuleName)

// buildRelease returns a commit's binary. It has this checkout's flags and the same SDK, which is not compiled again.
func buildRelease(t *testing.T, commit string) string {
	t.Helper()
	root := nodetest.Root(t)
	if err := exec.CommandContext(t.Context(), "git", "-C", root, "cat-file", "-e", commit+"^{commit}").Run(); err != nil {
		t.Skip("it builds commit " + commit + ", which needs git and the repository's history")
	}
	binary := filepath.Join(root, "build", "test", commit, "fairshared")
	sh(t, t.TempDir(), `git -C "$ROOT" archive `+commit+` | tar -x && go build -buildvcs=false -ldflags "-s -w" -o "$BINARY" ./cmd/fairshared`,
		"ROOT="+root, "BINARY="+binary)
	return binary
}

// startRelease runs a chain on an earlier binary, with that binary's genesis of the module.
func startRelease(t *testing.T, binary string) *nodetest.Node {
	t.Helper()
	home := t.TempDir()
	sh(t, home, `"$BINARY" init old --home .`, "BINARY="+binary)
	defaults, _, err := genutiltypes.GenesisStateFromGenFile(filepath.Join(home, "config", "genesis.json"))
	require.NoError(t, err)
	return nodetest.Start(t, nodetest.Options{
		Binary: binary, Accounts: []string{"carol"}, VotingPeriod: 2 * time.Second,
		Genesis: func(_ codec.Codec, state devgenesis.State) { state[types.ModuleName] = defaults[types.ModuleName] },
	})
}

func TestUpgradingFromTheLastRelease(t *testing.T) {
	t.Parallel()
	release := buildRelease(t, lastRelease)

	t.Run("by vote, and by export", func(t *testing.T) {
		t.Parallel()
		old := startRelease(t, release)
		openClassicMarket(old)
		openStillPools(t, old)
		before := holdings(old)
		height := haltForPlan(t, old)
		exported := run(old, "export")

		node := old.Using("")
		node.Start()
		require.Contains(t, run(node, "query upgrade applied "+plan), fmt.Sprintf(`height: "%d"`, height))
		require.NotContains(t, run(node, "query feegrant grants-by-grantee bob"), governance.String())
		requireNoFalseBreach(t, node, height)
		requireWhole(t, node, old, before)

		t.Log("the upgraded node restarts, with the plan's file still in its home")
		node.Stop()
		node.Start()
		requireTheOldClientWorks(t, node, old)
		requireAllComesBack(t, node, old)
		node.Stop()

		t.Log("the old binary's export starts a new chain")
		fresh := startFromExport(t, exported, old.Home)
		requireWhole(t, fresh, fresh.Using(release), before)
	})

	t.Run("until then, the new commands send whole records", func(t *testing.T) {
		t.Parallel()
		requireTheNewClientWorks(t, startRelease(t, release).Using(""))
	})

	t.Run("after a halt, by a mended export", func(t *testing.T) {
		t.Parallel()
		requireTheWayBack(t, startRelease(t, release))
	})
}

func TestALocalChainOfTheFirstReleaseUpgradesWithNoVote(t *testing.T) {
	t.Parallel()
	old := startRelease(t, buildRelease(t, firstRelease))
	openClassicMarket(old)
	round := old.NextRound("lab")
	old.Stop()
	node := old.Using("")
	node.Start()
	require.NotContains(t, run(node, "query upgrade applied "+plan), `height: "0"`)
	requireTasks(t, node, 3, 2)
	run(node, "query fairshare audit lab")
	require.Contains(t, refused(t, node, fmt.Sprint("query fairshare audit lab ", round.Number)), "before the upgrade")
}

var stillPools = []string{"auction", "split", "team"}

// openStillPools has a pool of each weighting charge and lease, and then wait an hour for its next round. Carol
// provides for these pools alone, so all that they hold can be compared exactly.
func openStillPools(t *testing.T, node *nodetest.Node) {
	t.Helper()
	const settings = " --resources cpu:3,gpu --denom uweight --round 1s --reserve cpu=2 --from carol"
	for _, line := range []string{
		"create-pool auction" + settings,
		"create-pool split --weighting auction-per-resource" + settings,
		"create-pool team --weighting assigned" + settings,
		"set-member team alice --tenant --weight 3 --from carol",
		"set-member team bob --tenant --weight 1 --from carol",
	} {
		tx(node, line)
	}
	offers := write(t, "offers.csv", "name,cpu,gpu\nlarge,16,4\nsmall,8,2\n")
	for _, pool := range stillPools {
		tx(node, "load-offers "+pool+" "+offers+" --from carol")
	}
	for _, line := range []string{
		"auction train cpu=2,gpu=1 --weight 300uweight --from alice",
		"auction serve cpu=1,gpu=1 --weight 100uweight --from bob",
		"split train cpu=2,gpu=1 --weight cpu=100uweight,gpu=200uweight --from alice",
		"team train cpu=2,gpu=1 --weight 1 --spend 500uweight --from alice",
		"team etl cpu=1 --weight 1 --spend 500uweight --from bob",
	} {
		tx(node, "bid "+line+" --deposit 1000000uweight")
	}
	for _, pool := range stillPools {
		require.True(t, node.NextRound(pool).Tasks.IsPositive())
		tx(node, "update-pool "+pool+" --round 1h --from carol")
	}
	for _, pool := range stillPools {
		node.Await(func() error {
			reply, err := node.Query.Pool(t.Context(), &types.QueryPoolRequest{Pool: pool})
			if err == nil && time.Until(*reply.Pool.NextRoundAt) < time.Minute {
				return errors.New("a short round is still due")
			}
			return err
		})
	}
}

// holdings returns what a binary says of every deposit, bond, earning and lease of the still pools, by query.
func holdings(node *nodetest.Node) map[string]string {
	said := map[string]string{"earnings carol": "", "members team": ""}
	for _, pool := range stillPools {
		for _, query := range []string{"pool", "offers", "bids", "allocations", "leases"} {
			said[query+" "+pool] = ""
		}
	}
	for query := range said {
		said[query] = run(node, "query fairshare "+query+" --output json")
	}
	return said
}

func requireWhole(t *testing.T, node, oldClient *nodetest.Node, before map[string]string) {
	t.Helper()
	require.Equal(t, before, holdings(oldClient))
	requireTasks(t, node, 3, 2)
	run(node, "query fairshare audit lab")
}

// requireNoFalseBreach audits a round from before the upgrade, and the one that began from the old state.
func requireNoFalseBreach(t *testing.T, node *nodetest.Node, upgradeHeight int64) {
	t.Helper()
	run(node, "query fairshare audit auction")
	last, err := types.NewQueryClient(node.Client.WithHeight(upgradeHeight-1)).Pool(t.Context(), &types.QueryPoolRequest{Pool: "lab"})
	require.NoError(t, err)
	node.NextRound("lab")
	run(node, fmt.Sprint("query fairshare audit lab ", last.Pool.Round+1))
}

// pass has the one validator propose and vote for some messages, and waits for them to be carried out.
func pass(t *testing.T, node *nodetest.Node, id uint64, msgs ...sdk.Msg) {
	t.Helper()
	const voter = "validator-1"
	proposal, err := govv1.NewMsgSubmitProposal(msgs, govv1.DefaultParams().MinDeposit, nodetest.Address(voter), "", "Test", "Test", false)
	require.NoError(t, err)
	node.Send(voter, proposal, govv1.NewMsgVote(localnet.Address(voter), id, govv1.OptionYes, ""))
	node.Await(func() error {
		reply, err := govv1.NewQueryClient(node.Client).Proposal(t.Context(), &govv1.QueryProposalRequest{ProposalId: id})
		if err == nil && reply.Proposal.Status != govv1.StatusPassed {
			return fmt.Errorf("the proposal is at %s: %s", reply.Proposal.Status, reply.Proposal.FailedReason)
		}
		return err
	})
}

// haltForPlan passes the plan, with a grant from governance to Bob. It waits for the node to halt, stops it, and returns
// the plan's height.
func haltForPlan(t *testing.T, node *nodetest.Node) int64 {
	t.Helper()
	height := node.Height() + 30 // The vote takes eight blocks at most.
	grant, err := feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{}, governance, localnet.Address("bob"))
	require.NoError(t, err)
	pass(t, node, 1, grant, &upgradetypes.MsgSoftwareUpgrade{Authority: governance.String(), Plan: upgradetypes.Plan{Name: plan, Height: height}})
	node.Await(func() error {
		_, err := os.Stat(filepath.Join(node.Home, "data", upgradetypes.UpgradeInfoFilename))
		return err
	})
	require.Equal(t, height-1, node.Height())
	node.Stop()
	return height
}

func requireTheOldClientWorks(t *testing.T, node, old *nodetest.Node) {
	t.Helper()
	tx(old, "bid lab a cpu=1,memory=4Gi --weight 300uweight --from alice")
	requireTasks(t, node, 4, 1)

	t.Log("what the old client sends leaves the other settings alone")
	tx(node, "update-pool auction --pricing second-price --payout pooled --labels model --from carol")
	tx(node, "update-pool team --turn 4h --half-life 7d --guarantee 50 --from carol")
	tx(node, "set-group team physics --weight 2 --from carol")
	tx(node, "set-member team alice --tenant --weight 3 --name Alice --group physics --limit gpu=4 --from carol")
	settings := func(pool string) types.PoolSettings {
		reply, err := node.Query.Pool(t.Context(), &types.QueryPoolRequest{Pool: pool})
		require.NoError(t, err)
		return reply.Pool.Settings
	}
	for _, pool := range []string{"auction", "team"} {
		want := settings(pool)
		want.Open = true
		tx(old, "update-pool "+pool+" --open --from carol")
		require.Equal(t, want, settings(pool))
	}
	members := run(node, "query fairshare members team --output json")
	require.Contains(t, members, "physics")
	tx(old, "set-member team alice --tenant --weight 3 --from carol")
	require.Equal(t, members, run(node, "query fairshare members team --output json"))

	t.Log("what would run the old rules on the new state says so")
	for _, line := range []string{"quote lab cpu=1 --tasks 1", "export lab", "audit"} {
		require.Contains(t, refused(t, old, "query fairshare "+line), "use the node's release", line)
	}
}

// requireAllComesBack takes the tokens of a still pool out, with the old client.
func requireAllComesBack(t *testing.T, node, old *nodetest.Node) {
	t.Helper()
	bid, err := node.Query.Bid(t.Context(), &types.QueryBidRequest{Pool: "auction", Owner: bob, Name: "serve"})
	require.NoError(t, err)
	held := balances(node, bob)
	tx(old, "cancel-bid auction serve --from bob")
	require.Equal(t, held.Add(bid.Bid.Deposit).Add(bid.Bid.Bond), balances(node, bob))

	carol := nodetest.Address("carol")
	earned, err := node.Query.Earnings(t.Context(), &types.QueryEarningsRequest{Address: carol})
	require.NoError(t, err)
	require.False(t, earned.Earnings.IsZero())
	held = balances(node, carol)
	tx(old, "collect --from carol")
	require.Equal(t, held.Add(earned.Earnings...), balances(node, carol))
	run(node, "query fairshare audit lab")
}

// startFromExport runs a genesis in a new home, with the validator's key and the keyring of another.
func startFromExport(t *testing.T, exported, keysHome string) *nodetest.Node {
	t.Helper()
	var genesis genutiltypes.AppGenesis
	require.NoError(t, json.NewDecoder(strings.NewReader(exported)).Decode(&genesis))
	home := t.TempDir()
	config, err := localnet.Settings(home, 0, true)
	require.NoError(t, err)
	require.NoError(t, localnet.WriteNode(config, &genesis))
	sh(t, keysHome, `cp -R keyring-test "$TO" && cp config/priv_validator_key.json "$TO/config"`, "TO="+home)
	node := nodetest.Open(t, home)
	run(node, "comet unsafe-reset-all") // It writes the validator's first state.
	run(node, "genesis validate")
	node.Start()
	return node
}
