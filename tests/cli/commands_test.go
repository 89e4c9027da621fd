package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestEveryCommandOnANode(t *testing.T) {
	t.Parallel()
	u := start(t)
	provider, alice, bob := nodetest.Address("provider"), nodetest.Address("alice"), nodetest.Address("bob")
	u.tx("create-pool lab --resources cpu:3,memory,gpu:3 --denom uweight --round 1s --from provider")
	require.Contains(t, u.refused("offer lab n cpu=1 --from bob"), "ask its admin")
	u.tx("set-member lab bob --provider --from provider")
	require.Equal(t, "Notice: cpu=9.0009 is rounded down to 9, as cpu is counted in steps of 0.001\n",
		u.tx("offer lab node-1 cpu=9.0009,memory=18Gi --endpoint https://n.example --from bob").Stderr)
	u.tx("renew-offer lab node-1 --expires 2099-01-01T00:00:00Z --from bob")
	require.Contains(t, u.tx("bid lab a cpu=0.9991,memory=4Gi --weight 100uweight --deposit 900000uweight --from alice").Stderr, "rounded up to 1")
	u.tx("bid lab b cpu=3,memory=1Gi --weight 100uweight --deposit 900000uweight --max-tasks 8 --from alice")
	round := u.NextRound("lab")

	for line, want := range map[string]string{
		"params":                               "max-bids 10000\n",
		"pools":                                "lab active cpu:3,memory,gpu:3 uweight auction pdrf 1s ",
		"pool lab":                             "Admin " + provider + " (provider)\n",
		"members lab":                          bob + " (bob) yes no -\n",
		"offers lab --provider bob":            bob + " (bob) node-1 9 18Gi - 2099-01-01T00:00:00Z https://n.example\n",
		"offer lab bob node-1":                 "Capacity cpu=9,memory=18Gi\n",
		"bids --owner alice":                   "lab b cpu=3,memory=1Gi 100uweight 100uweight 8 ",
		"bid lab alice a":                      "Task cpu=1,memory=4Gi\n",
		"allocations lab":                      alice + " (alice) a cpu=1,memory=4Gi 3 3 cpu 100uweight 1\n" + alice + " (alice) b cpu=3,memory=1Gi 2 2 cpu 100uweight 1\n",
		"allocations --owner alice --limit 1":  "lab a cpu=1,memory=4Gi 3 ",
		"allocation lab alice b":               bob + " (bob) node-1 2 https://n.example\n",
		"leases lab --offer node-1":            alice + " (alice) a 3 cpu=1,memory=4Gi\n",
		"rounds lab --reverse --limit 1":       " 1 2 5 200uweight 100% 77% - cpu=",
		fmt.Sprint("round lab ", round.Number): "memory 18Gi 14Gi 77% no 0uweight\n",
		"earnings bob":                         "uweight ",
		"audit lab":                            "Result no breach\n",
	} {
		require.Contains(t, squeezed(u.query(line)), want, line)
		require.NotEmpty(t, decode[map[string]any](t, u.query(line+" --output json --grpc-insecure --grpc-addr "+u.GRPC)), line)
	}

	require.Contains(t, u.tx("bid lab b cpu=3,memory=1Gi --weight 100uweight --from alice").Stderr, "drops its cap of 8 tasks")
	u.tx("fund-bid lab b 5uweight --from alice")
	u.tx("update-pool lab --reserve memory=0.5/Gi --policy minmax --open --round 2s --from provider")
	u.tx("pause-pool lab --from provider")
	require.Regexp(t, "(?s)Status paused\n.*Policy minmax\nRound length 2s\nReserve prices memory=0.5uweight/Gi\nProviders anyone\n", squeezed(u.query("pool lab")))
	u.tx("resume-pool lab --from provider")
	require.Regexp(t, `refund: +\d+uweight`, u.tx("cancel-bid lab a --from alice").Stdout)
	u.tx("remove-bid lab alice b --from provider")
	require.Regexp(t, `collected: +\d+uweight`, u.tx("collect --from bob").Stdout)
	u.tx("remove-offer lab bob node-1 --from provider")
	u.tx("offer lab node-2 gpu=1 --from bob")
	u.tx("withdraw-offer lab node-2 --from bob")
	u.tx("remove-member lab bob --from provider")
	u.tx("transfer-pool lab alice --from provider")
	require.Contains(t, squeezed(u.query("pool lab")), "Offers 0\nBids 0\nMembers 0\n")
	require.Contains(t, u.refused("close-pool lab --from provider"), "only "+alice+" may change pool lab")
	u.tx("close-pool lab --from alice")

	require.Regexp(t, `proposal: +1\n`, u.tx("update-params --max-bids 20000 --deposit 10000000stake --from alice").Stdout)
	require.Contains(t, u.MustRun("query", "gov", "proposal", "1", "--output", "json"), "Set max-bids to 20000.")
}

func TestRefusalsAndStandardFlags(t *testing.T) {
	t.Parallel()
	node := start(t)
	node.tx("create-pool lab --resources cpu:3,memory --denom uweight --round 1h --from provider")
	const terms = " cpu=1 --weight 10uweight --deposit 10uweight "
	alice := nodetest.Address("alice")
	requireBid := func(u terminal, name string) {
		u.Await(func() error {
			_, err := u.Query.Bid(t.Context(), &types.QueryBidRequest{Pool: "lab", Owner: alice, Name: name})
			return err
		})
	}

	t.Run("bad input moves no funds", func(t *testing.T) {
		u := node.in(t)
		before := u.MustRun("query", "bank", "balances", alice)
		for line, want := range map[string]string{
			"bid lab a memory=500m --weight 1uweight":                "did you mean 500Mi or 500M?",
			"bid lab a cpu=1E --weight 1uweight":                     "(the suffix E means 10^18)",
			"bid lab a tpu=1 --weight 1uweight":                      `pool lab has no resource "tpu"; it has cpu, memory`,
			"bid lab a cpu=1,cpu=2 --weight 1uweight":                "given twice",
			"bid lab a cpu=0 --weight 1uweight":                      "the task is empty",
			"bid lab a cpu=1 --weight 1stake":                        "pool lab takes uweight",
			"bid lab a cpu=1 --weight 10uweight --deposit 9uweight":  "Error: the bid would hold 9uweight, and one round may cost 10uweight",
			"bid lab a" + terms + "--gas 100":                        "raise --gas",
			"bid lab a" + terms + "--fees lots":                      `--fees is "lots"`,
			"bid lab a" + terms + "--gas 100 --broadcast-mode sync":  "raise --gas",
			"bid lab a" + terms + "--dry-run":                        "--dry-run opens no keyring",
			"bid lab":                                                "wrong number of arguments",
			"cancel-bid lab bobs":                                    "use the account that placed it",
			"cancel-bid lab bobs --gas 300000":                       "the chain refused the transaction (fairshare code 13)",
			"create-pool lab --resources a --denom stake --round 1h": "the name lab is taken",
		} {
			require.Contains(t, u.refused(line+" --from alice"), want)
		}
		require.Contains(t, u.refused("collect --from nobody"), `--from "nobody" is no key in the keyring`)
		require.Equal(t, before, u.MustRun("query", "bank", "balances", alice))
	})

	t.Run("JSON alone is on standard output", func(t *testing.T) {
		u := node.in(t)
		type response struct {
			Code           int
			Height, TxHash string
		}
		sent := decode[response](t, u.tx("bid lab json cpu=0.0001 --weight 1uweight --deposit 1uweight --gas auto --gas-prices 0.1stake -o json --from alice").Stdout)
		require.NotEqual(t, "0", sent.Height)
		failed := u.Run("tx", "fairshare", "collect", "--gas", "300000", "--output", "json", "--from", "alice", "--yes")
		require.Equal(t, 1, failed.ExitCode)
		require.EqualValues(t, types.ErrNothingOwed.ABCICode(), decode[response](t, failed.Stdout).Code)
		require.Regexp(t, `^\{"gas_estimate":"\d{6}"\}\n$`, u.tx("bid lab dry"+terms+"--dry-run -o json --from "+alice).Stdout)
	})

	t.Run("a command waits for the account's pending transaction", func(t *testing.T) {
		u := node.in(t)
		require.NotContains(t, u.tx("bid lab sync"+terms+"--broadcast-mode sync --from alice").Stdout, "height")
		u.tx("fund-bid lab sync 1uweight --sign-mode amino-json --from alice")
	})

	t.Run("nothing is sent unconfirmed", func(t *testing.T) {
		u := node.in(t)
		for _, answer := range []string{"n\n", "", "y\n"} {
			cmd := u.Command(strings.Fields("tx fairshare bid lab asked" + terms + "--from alice")...)
			cmd.Stdin = strings.NewReader(answer)
			require.Equal(t, answer == "y\n", nodetest.Run(t, cmd).ExitCode == 0)
		}
		require.Contains(t, squeezed(u.query("bid lab alice asked")), "Deposit 10uweight\n")
	})

	t.Run("generate, sign and broadcast", func(t *testing.T) {
		u := node.in(t)
		pool := file(t, "pool.json", u.query("pool lab --output json"))
		for name, flags := range map[string][]string{
			"plain":     nil,
			"estimated": {"--gas", "auto"},
			"offline":   {"--offline", "--account-number", "1", "--sequence", "1", "--pool-file", pool},
		} {
			unsigned := file(t, "tx.json", u.tx("bid lab "+name+terms+"--generate-only --from "+alice, flags...).Stdout)
			u.MustRun("tx", "broadcast", file(t, "signed.json", u.MustRun("tx", "sign", unsigned, "--from", "alice")))
			requireBid(u, name)
		}
	})

	require.Contains(t, node.query("audit lab"), "no breach", "a pool without a round is sound")
	node.Stop()
	require.Contains(t, node.refused("collect --from alice"), "no answer from the node at "+node.RPC)
}
