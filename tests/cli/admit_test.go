package cli_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (u terminal) freshKey(name string) string {
	u.t.Helper()
	u.MustRun("keys", "add", name)
	return strings.TrimSpace(u.MustRun("keys", "show", name, "--address"))
}

func TestAFreshKeyGetsIn(t *testing.T) {
	t.Parallel()
	const paying = " --gas-prices 0.01stake --from "
	u := terminal{nodetest.Start(t, nodetest.Options{
		Configure: func(_ int, config nodeconfig.Config) { config.App.MinGasPrices = "0.01stake" },
	}), t}
	carol := u.freshKey("carol")
	u.tx("create-pool lab --resources gpu,pods --denom uweight --round 1h --restrict-tenants" + paying + "provider")
	const bid = "bid lab train gpu=1 --weight 10uweight --max-tasks 8 --min-tasks 2 --deposit 500uweight" + paying + "carol"
	require.Contains(t, u.refused(bid), "send 100000stake,500uweight to "+carol)
	require.Contains(t, u.refused("admit lab carol"+paying+"provider"), "such as --deposit 10000uweight")

	// With --fees in place of gas prices, the newcomer's fees are reckoned at the node's.
	const admit = "admit lab carol --name Carol --deposit 500uweight --fees 5000stake --from provider"
	require.Contains(t, u.declined(admit), "Send it 1250000stake,500uweight, which is then its own, so that it has:\n"+
		"  1000000stake for the bonds of 10 bids\n  250000stake for the fees of about 100 transactions\n  500uweight for deposits\n")
	u.tx(admit)
	require.Contains(t, u.declined(admit), "Send it nothing")
	require.Contains(t, u.tx(bid).Stderr, "pods=1 is added to the task")
	require.Contains(t, u.refused("fund-bid lab train 70uweight"+paying+"carol"), "send 70uweight to "+carol)

	u.freshKey("agent")
	demand := func() *types.Demand {
		reply, err := u.Query.Bid(t.Context(), &types.QueryBidRequest{Pool: "lab", Owner: carol, Name: "train"})
		require.NoError(t, err)
		return reply.Bid.Demand
	}
	u.tx("grant agent set-demand --expires 7d --fund 20000stake" + paying + "carol")
	require.Contains(t, u.tx("set-demand lab train 1 --owner carol"+paying+"agent").Stderr, "a gang of 2 tasks")
	require.Equal(t, &types.Demand{Tasks: 1}, demand())
	require.Contains(t, u.refused("set-demand lab train 9 --owner carol"+paying+"agent"), "the bid's cap is 8")
	require.Contains(t, u.refused("renew-offer lab any --expires 2h --provider carol"+paying+"agent"), "authorization not found")
	require.Contains(t, u.declined("bid lab train gpu=1 --weight 20uweight --max-tasks 8"+paying+"carol"), "stays at 1 task")
	u.tx("revoke agent set-demand" + paying + "carol")
	require.Contains(t, u.refused("set-demand lab train all --owner carol"+paying+"agent"), "authorization not found")
	require.Contains(t, u.refused("revoke agent set-demand"+paying+"carol"), "you have not granted set-demand")
	u.tx("set-demand lab train all" + paying + "carol")
	require.Nil(t, demand())

	// An account that needs no tokens still has to be on the chain.
	dave := u.freshKey("dave")
	u.tx("admit lab dave --provider --bonds 0 --transactions 0" + paying + "provider")
	require.Contains(t, u.MustRun("query", "auth", "account", dave), dave)
}
