package e2e

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// requireTheWayBack halts a chain of the last release by a vote that gives a deposit away, and follows the guide.
func requireTheWayBack(t *testing.T, old *nodetest.Node) {
	t.Helper()
	openClassicMarket(old)
	openStillPools(t, old)
	before, carol := holdings(old), nodetest.Address("carol")
	held, deposit := balances(old, carol), sdk.Coins(govv1.DefaultParams().MinDeposit)

	// Carol's proposal waits for the rest of its deposit while a vote gives her part away. The halt comes when its own vote ends.
	half := deposit.QuoInt(math.NewInt(2))
	text, err := govv1.NewMsgSubmitProposal(nil, half, carol, "text", "Text", "Text", false)
	require.NoError(t, err)
	old.Send("carol", text)
	pass(t, old, 2, banktypes.NewMsgSend(governance, localnet.Address("bob"), half))
	old.Send("alice", govv1.NewMsgDeposit(localnet.Address("alice"), 1, half))
	nodetest.Await(t, func() error {
		if log, err := os.ReadFile(old.LogFile()); err != nil || !strings.Contains(string(log), "CONSENSUS FAILURE") {
			return errors.New("the chain has not halted")
		}
		return nil
	})
	old.Kill()

	node := old.Using("")
	require.Contains(t, node.Run("export", "--mend").Stderr, "the supply is now")
	r := guideReader{folder: t.TempDir(), node: node}
	require.NoError(t, os.Symlink(nodetest.Binary(t), filepath.Join(r.folder, "fairshared")))
	require.NoError(t, os.Symlink(node.Home, filepath.Join(r.folder, ".fairshare")))
	steps := stepsOf(t, "governance.md")
	steps[0].script = strings.ReplaceAll(steps[0].script, "my-chain-1", localnet.ChainID)
	r.follow(t, steps)
	node.Start()
	run(node, "connect "+node.RPC+" --chain-id my-chain-2")

	node.Await(func() error {
		if !balances(node, carol).Equal(held) {
			return errors.New("the deposits have not come back")
		}
		return nil
	})
	requireWhole(t, node, old, before)
	requireAllComesBack(t, node, node)
}
