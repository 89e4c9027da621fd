package cli_test

import (
	"strconv"
	"testing"
	"time"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// The prefixes of collections in the module's store.
const (
	roundsPrefix      = 5
	earningsPrefix    = 6
	bidsByOwnerPrefix = 38
)

// first returns the module's store, and its first record under a prefix.
func (s served) first(prefix byte) (store storetypes.KVStore, key, value []byte) {
	store = s.Context().KVStore(s.App.UnsafeFindStoreKey(types.ModuleName))
	records := storetypes.KVStorePrefixIterator(store, []byte{prefix})
	defer records.Close()
	require.True(s.t, records.Valid())
	return store, records.Key(), records.Value()
}

func TestAuditCatchesACorruptedState(t *testing.T) {
	remove := func(prefix byte) func(served) {
		return func(s served) {
			store, key, _ := s.first(prefix)
			store.Delete(key)
		}
	}
	for name, c := range map[string]struct {
		corrupt func(served)
		want    string
	}{
		"a token leaves the escrow": {func(s served) {
			module := authtypes.NewModuleAddress(types.ModuleName)
			require.NoError(s.t, s.App.BankKeeper.SendCoins(s.Context(), module, s.bob.Address, sdk.NewCoins(tokens(1))))
		}, "the module account holds 119999uweight and owes 120000uweight"},
		"earnings vanish":      {remove(earningsPrefix), "earn"},
		"an index loses a bid": {remove(bidsByOwnerPrefix), "bids_by_owner entry"},
		"a price is altered": {func(s served) {
			store, key, value := s.first(roundsPrefix)
			var round types.Round
			s.App.AppCodec().MustUnmarshal(value, &round)
			round.Resources[0].Price = round.Resources[0].Price.MulInt64(2)
			store.Set(key, s.App.AppCodec().MustMarshal(&round))
		}, "the summary differs"},
	} {
		t.Run(name, func(t *testing.T) {
			s := serve(t, nil)
			s.market("lab", types.WEIGHTING_AUCTION)
			sound := s.Height()
			c.corrupt(s)
			s.Block(time.Second)

			result := s.run("audit lab 1 --output json")
			require.Equal(t, 1, result.ExitCode)
			require.Contains(t, result.Stderr, "breach: ")
			report := decode[struct {
				Sound  bool
				Breach string
			}](t, result.Stdout)
			require.False(t, report.Sound)
			require.Contains(t, report.Breach, c.want)

			require.Contains(t, squeezed(s.query("audit lab --height "+strconv.FormatInt(sound, 10))),
				"Recomputed round 1 of pool lab, with the same result\nResult no breach\n")
		})
	}
}
