package state_test

import (
	"reflect"
	"testing"
	"time"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// leaves visits every number, text and time in a record by its path. On the way it fills each pointer, and gives each
// list an entry.
func leaves(path string, v reflect.Value, visit func(path string, leaf reflect.Value)) {
	switch v.Interface().(type) {
	case time.Time, math.Int, math.LegacyDec:
		visit(path, v)
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		leaves(path, v.Elem(), visit)
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		leaves(path, v.Index(0), visit)
	case reflect.Struct:
		for i := range v.NumField() {
			leaves(path+"."+v.Type().Field(i).Name, v.Field(i), visit)
		}
	default:
		visit(path, v)
	}
}

// set gives a leaf the first or the second of two values.
func set(leaf reflect.Value, n int64) {
	value := any(n)
	switch leaf.Interface().(type) {
	case time.Time:
		value = time.Unix(n, 0)
	case math.Int:
		value = math.NewInt(n)
	case math.LegacyDec:
		value = math.LegacyNewDec(n)
	case bool:
		value = n == 2
	}
	leaf.Set(reflect.ValueOf(value).Convert(leaf.Type()))
}

// unheeded changes each field of a stored record in turn, and returns those that left pool "lab" quiet.
func unheeded[T any](t *testing.T, put func(state.Store, T) error) (paths []string) {
	t.Helper()
	with := func(changed string) (record T) {
		leaves("", reflect.ValueOf(&record).Elem(), func(path string, leaf reflect.Value) {
			if set(leaf, 1); path == changed {
				set(leaf, 2)
			}
		})
		return record
	}
	leaves("", reflect.ValueOf(new(T)).Elem(), func(path string, _ reflect.Value) {
		s, err := state.New(state.NewMemory(), codec.NewProtoCodec(codectypes.NewInterfaceRegistry()))
		require.NoError(t, err)
		require.NoError(t, s.PoolCount.Set(t.Context(), 0))
		require.NoError(t, put(s, with("")))
		require.NoError(t, s.Quiet.Set(t.Context(), "lab", state.Quiet{LastRound: 9}))
		require.NoError(t, put(s, with(path)))
		quiet, err := s.Quiet.Has(t.Context(), "lab")
		require.NoError(t, err)
		if quiet {
			paths = append(paths, path)
		}
	})
	return paths
}

// The fields are found by reflection, so a new one is tried too. It belongs in a list here only if no round reads it.
func TestEveryFieldWakesItsPoolUnlessExcused(t *testing.T) {
	ctx, ref := t.Context(), state.Ref{Pool: "lab", Account: sdk.AccAddress("someone"), Name: "name"}
	require.Equal(t, []string{".Endpoint", ".ExpiresAt", ".Bond.Denom", ".Bond.Amount"},
		unheeded(t, func(s state.Store, o state.Offer) error { return s.PutOffer(ctx, ref, o) }))
	require.Equal(t, []string{".ExpiresAt", ".Funded.Int"},
		unheeded(t, func(s state.Store, b state.Bid) error { return s.PutBid(ctx, types.Pool{}, ref, b) }))
	require.Empty(t, unheeded(t, func(s state.Store, m types.Member) error { return s.PutMember(ctx, "lab", ref.Account, m) }))
	require.Empty(t, unheeded(t, func(s state.Store, g types.Group) error { return s.PutGroup(ctx, "lab", g) }))
	require.Equal(t, []string{
		".Name", ".Round", ".NextRoundAt", ".Failures", ".CloseAt", ".OfferCount", ".BidCount", ".MemberCount",
		".AllocationCount", ".HostCount", ".Sequence", ".GroupCount", ".NextTurnAt",
	}, unheeded(t, func(s state.Store, p types.Pool) error {
		p.Name = "lab" // Another name would be another pool.
		return s.PutPool(ctx, p)
	}))
}

func TestNextChangeIsMidnightOrAnEarlierTurn(t *testing.T) {
	noon := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
	header := state.Header{Since: noon, TurnBegan: &noon}
	require.Equal(t, noon.Add(12*time.Hour), header.NextChange(types.Pool{}))
	for turn, want := range map[time.Duration]time.Duration{time.Hour: time.Hour, 13 * time.Hour: 12 * time.Hour} {
		pool := types.Pool{Settings: types.PoolSettings{History: &types.History{Turn: turn}}}
		require.Equal(t, noon.Add(want), header.NextChange(pool))
	}
}
