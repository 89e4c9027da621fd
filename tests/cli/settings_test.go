package cli_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestSettingsChangeOnlyWhenNamed(t *testing.T) {
	t.Parallel()
	node := start(t)
	require.Empty(t, node.tx("create-pool team --resources cpu:3,gpu:3 --devices gpu --labels model,site --denom uweight --round 1h "+
		"--weighting assigned --half-life 7d --from provider").Stderr)

	t.Run("of a pool", func(t *testing.T) {
		const week = 7 * 24 * time.Hour
		u := node.in(t)
		update := func(flags string) types.PoolSettings {
			u.tx("update-pool team --from provider " + flags)
			reply, err := u.Query.Pool(t.Context(), &types.QueryPoolRequest{Pool: "team"})
			require.NoError(t, err)
			return reply.Pool.Settings
		}
		require.Equal(t, &types.History{Turn: time.Hour, HalfLife: week, Guarantee: 50}, update("--guarantee 50").History)
		require.Equal(t, &types.History{Turn: 2 * time.Hour, HalfLife: week}, update("--round 2h --guarantee 0").History)
		settings := update("--turn 4h --labels=")
		require.Equal(t, &types.History{Turn: 4 * time.Hour, HalfLife: week}, settings.History)
		require.Equal(t, &types.Hardware{Devices: "gpu"}, settings.Hardware)
		require.Contains(t, u.refused("update-pool team --turn 1h --from provider"), "shorter than a round")
		settings = update("--half-life 0 --devices= --sign-mode amino-json")
		require.Nil(t, settings.History)
		require.Nil(t, settings.Hardware)

		for line, want := range map[string]string{
			"update-pool team":                                                      "nothing to change",
			"update-pool team --turn 4h":                                            "give --half-life too",
			"update-pool team --pricing vickrey":                                    "use second-price or proportional",
			"update-pool team --labels model=t4":                                    "a pool names only the keys",
			"update-pool team --devices tpu":                                        `no resource "tpu"`,
			"update-pool team --guarantee 101":                                      "from 0 to 100",
			"create-pool a --resources cpu:64 --denom stake --round 1h":             "How much there is comes from the offers",
			"create-pool a --resources gpu --denom stake --round 1h --half-life 7d": "an auction has no history",
		} {
			require.Contains(t, u.refused(line+" --from provider"), want)
		}
		require.Regexp(t, `(?s)--pricing second-price.*does not mean 8 of them.*--devices gpu.*no uwieght exists on this chain`,
			u.declined("create-pool a --resources gpu:8 --denom uwieght --round 1h --from provider"))
	})

	t.Run("of a member and a group", func(t *testing.T) {
		u := node.in(t)
		set := func(flags string, more ...string) (types.Member, string) {
			said := u.tx("set-member team alice --from provider "+flags, more...).Stderr
			reply, err := u.Query.Members(t.Context(), &types.QueryMembersRequest{Pool: "team"})
			require.NoError(t, err)
			return reply.Members[0], said
		}
		u.tx("set-group team science --from provider")
		u.tx("set-group team physics --weight 3 --group science --limit gpu=8 --from provider")
		u.tx("set-group team physics --limit gpu=0 --from provider")
		groups, err := u.Query.Groups(t.Context(), &types.QueryGroupsRequest{Pool: "team"})
		require.NoError(t, err)
		require.Equal(t, types.Group{Name: "physics", Weight: 3, Parent: "science", Limit: []types.Amount{{Resource: "gpu"}}}, groups.Groups[0])
		require.Contains(t, u.refused("set-group team science --group physics --from provider"), "cycle")
		require.Contains(t, u.refused("set-member team alice --group physics --from provider"), "no role given")

		set("--tenant --provider --weight 3 --limit gpu=4", "--name", "Vision group")
		want := types.Member{
			Address: nodetest.Address("alice"), Provider: true, Tenant: true, Weight: 3,
			Profile: &types.Profile{Name: "Vision group", Group: "physics", Limit: []types.Amount{{Resource: "gpu", Amount: 4000}}},
		}
		got, said := set("--group physics")
		require.Equal(t, want, got)
		require.Empty(t, said)
		got, said = set("--tenant --group= --limit=")
		want.Provider, want.Profile = false, &types.Profile{Name: "Vision group"}
		require.Equal(t, want, got)
		require.Contains(t, said, "drops its role as a provider")
		u.tx("remove-group team physics --from provider")
	})

	t.Run("without a node", func(t *testing.T) {
		u := node.in(t)
		proxy := u.Proxy()
		proxy.Set(nodetest.Fault{DropRequest: true})
		for _, line := range []string{
			"create-pool b --resources gpu --denom stake --round 1h", "set-member team bob --tenant --weight 2", "pause-pool team",
			"fund-bid team a 5uweight", "set-demand team a all", "cancel-bid team a", "renew-offer team a --expires 1h", "grant bob set-demand",
		} {
			require.Contains(t, decode[map[string]any](t, u.tx(line+" --generate-only --from provider --node "+proxy.RPC).Stdout), "body", line)
		}
	})
}
