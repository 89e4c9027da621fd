package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// tests/e2e upgrades a chain that the released binary ran. This takes from a store what version 1 lacked.
func TestMigrationGivesWhatAnImportDoes(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	c.Load(c.Cluster("lab", 30, 150))
	c.Round()
	c.Send(mt.Pool(c.Admin, "no-round-yet"))
	want := records(t, c)

	s, ctx := c.Store(), c.Context()
	for _, p := range c.Genesis().Pools {
		p.Pool.Settings.Pricing, p.Pool.Settings.Payout = 0, 0
		require.NoError(t, s.PutPool(ctx, p.Pool))
		result, err := s.GetResult(ctx, p.Pool)
		require.NoError(t, err)
		for h := range result.Hosts {
			result.Hosts[h].Earned = nil
		}
		require.NoError(t, s.ReplaceResult(ctx, p.Pool.Name, result, result))
		require.NoError(t, c.Service().OpenKVStore(ctx).Delete(append([]byte{0x14}, p.Pool.Name...)))
	}
	_, err := c.Audit()
	require.Error(t, err)

	versions := c.App.ModuleManager.GetVersionMap()
	versions[types.ModuleName] = 1
	after, err := c.App.ModuleManager.RunMigrations(ctx, c.App.Configurator(), versions)
	require.NoError(t, err)
	require.EqualValues(t, types.ConsensusVersion, after[types.ModuleName])
	require.Equal(t, want, records(t, c))
}
