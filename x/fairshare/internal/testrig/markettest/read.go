package markettest

import (
	"cosmossdk.io/core/store"
	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/audit"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// ModuleAddress is the account that holds deposits, bonds and earnings.
func ModuleAddress() sdk.AccAddress { return authtypes.NewModuleAddress(types.ModuleName) }

// Query returns a client of the state as it is now.
func (c *Chain) Query() types.QueryClient { return types.NewQueryClient(c.Conn()) }

// Pool returns a pool that must exist.
func (c *Chain) Pool(name string) types.Pool {
	c.t.Helper()
	res, err := c.Query().Pool(c.Context(), &types.QueryPoolRequest{Pool: name})
	require.NoError(c.t, err)
	return res.Pool
}

// Bid returns a bid that must stand.
func (c *Chain) Bid(pool string, owner apptest.Account, name string) types.Bid {
	c.t.Helper()
	res, err := c.Query().Bid(c.Context(), &types.QueryBidRequest{Pool: pool, Owner: owner.String(), Name: name})
	require.NoError(c.t, err)
	return res.Bid
}

// Allocation returns an allocation that must exist.
func (c *Chain) Allocation(pool string, owner apptest.Account, name string) types.Allocation {
	c.t.Helper()
	res, err := c.Query().Allocation(c.Context(), &types.QueryAllocationRequest{Pool: pool, Owner: owner.String(), Name: name})
	require.NoError(c.t, err)
	return res.Allocation
}

// Earnings returns what an account can collect.
func (c *Chain) Earnings(account apptest.Account) *types.QueryEarningsResponse {
	c.t.Helper()
	res, err := c.Query().Earnings(c.Context(), &types.QueryEarningsRequest{Address: account.String()})
	require.NoError(c.t, err)
	return res
}

// Coins returns all that an address holds.
func (c *Chain) Coins(address sdk.AccAddress) sdk.Coins {
	return c.App.BankKeeper.GetAllBalances(c.Context(), address)
}

// Genesis returns the module's export.
func (c *Chain) Genesis() *types.GenesisState {
	c.t.Helper()
	genesis, err := c.App.FairshareKeeper.ExportGenesis(c.Context())
	require.NoError(c.t, err)
	return genesis
}

// Service opens the module's raw store.
func (c *Chain) Service() store.KVStoreService {
	c.t.Helper()
	key, ok := c.App.UnsafeFindStoreKey(types.StoreKey).(*storetypes.KVStoreKey)
	require.True(c.t, ok)
	return runtime.NewKVStoreService(key)
}

// Store returns the module's collections, for tests that look behind the API.
func (c *Chain) Store() state.Store {
	c.t.Helper()
	s, err := state.New(c.Service(), c.App.AppCodec())
	require.NoError(c.t, err)
	return s
}

// Auditor returns an auditor that knows the chain's encodings.
func (c *Chain) Auditor() audit.Auditor {
	return audit.Auditor{Codec: c.App.AppCodec(), Addresses: state.Addresses{Codec: c.App.AccountKeeper.AddressCodec()}}
}

// Audit checks every invariant of the state.
func (c *Chain) Audit() (audit.Report, error) {
	return c.Auditor().State(c.Context(), c.Service(), func(denom string) (sdk.Coin, error) {
		return sdk.NewCoin(denom, c.Balance(ModuleAddress(), denom)), nil
	})
}

// RequireSound is Audit for a state that must pass.
func (c *Chain) RequireSound() audit.Report {
	c.t.Helper()
	report, err := c.Audit()
	require.NoError(c.t, err)
	return report
}

// WasQuiet reports whether a pool's last round repeated the one before without being computed.
func (c *Chain) WasQuiet(pool string) bool {
	c.t.Helper()
	header, err := c.Store().GetHeader(c.Context(), pool)
	require.NoError(c.t, err)
	return header.Repeats > 0
}

// WakeAll makes every pool compute its next round.
func (c *Chain) WakeAll() {
	c.t.Helper()
	require.NoError(c.t, c.Store().Quiet.Clear(c.Context(), nil))
}
