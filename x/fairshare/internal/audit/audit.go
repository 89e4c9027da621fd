// Package audit checks a copy of the module's state, or the state itself, against all that the module promises.
package audit

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"cosmossdk.io/core/store"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/genesis"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
)

// ErrBreach marks an error as a finding, rather than a failure to look.
var ErrBreach = errors.New("breach")

// Auditor knows how a chain encodes its state.
type Auditor struct {
	Codec     codec.BinaryCodec
	Addresses state.Addresses
}

// Report says what a sound state held.
type Report struct {
	Pools, Offers, Bids, Records int
	// Liabilities are the deposits, bonds and earnings; Balance is what the module account has of those denoms.
	Liabilities, Balance sdk.Coins
}

// State checks that every result keeps the promises of state.Result.Check, charges equal earnings, the module account
// covers what it owes, every index and count agrees with the records, and every quiet pool is right to be.
//
// It exports the state and validates that as a genesis file, so the invariants are written down once. Then
// it imports the export into an empty store, which builds every index anew, and compares the two.
func (a Auditor) State(ctx context.Context, kv store.KVStoreService, balance func(denom string) (sdk.Coin, error)) (Report, error) {
	report, err := a.records(ctx, kv)
	if err != nil {
		return report, err
	}
	for _, owed := range report.Liabilities {
		held, err := balance(owed.Denom)
		if err != nil {
			return report, err
		}
		if held.IsLT(owed) {
			return report, fmt.Errorf("%w: the module account holds %s and owes %s", ErrBreach, held, owed)
		}
		report.Balance = append(report.Balance, held)
	}
	return report, nil
}

func (a Auditor) records(ctx context.Context, kv store.KVStoreService) (_ Report, err error) {
	defer markBreach(&err)
	stored, err := state.New(kv, a.Codec)
	if err != nil {
		return Report{}, err
	}
	exported, err := genesis.Export(ctx, stored, a.Addresses)
	if err != nil {
		return Report{}, err
	}
	contents, err := genesis.Decode(exported, a.Addresses)
	if err != nil {
		return Report{}, err
	}
	memory := state.NewMemory()
	rebuilt, err := state.New(memory, a.Codec)
	if err != nil {
		return Report{}, err
	}
	if err := contents.Import(ctx, rebuilt); err != nil {
		return Report{}, err
	}

	report := Report{Pools: len(exported.Pools), Liabilities: contents.Liabilities()}
	for _, pool := range exported.Pools {
		report.Offers += len(pool.Offers)
		report.Bids += len(pool.Bids)
	}
	report.Records, err = compareStores(kv.OpenKVStore(ctx), memory, func(key []byte) string {
		for _, collection := range stored.Schema.ListCollections() {
			if bytes.HasPrefix(key, collection.GetPrefix()) {
				return fmt.Sprintf("%s entry %X", collection.GetName(), key)
			}
		}
		return fmt.Sprintf("entry %X", key)
	})
	return report, err
}

// compareStores returns the number of records if both stores hold the same, or else the first difference.
func compareStores(stored, rebuilt store.KVStore, describe func(key []byte) string) (int, error) {
	got, err := stored.Iterator(nil, nil)
	if err != nil {
		return 0, err
	}
	defer got.Close()
	want, err := rebuilt.Iterator(nil, nil)
	if err != nil {
		return 0, err
	}
	defer want.Close()

	count := 0
	for ; got.Valid() || want.Valid(); count++ {
		switch {
		case !got.Valid() || (want.Valid() && bytes.Compare(got.Key(), want.Key()) > 0):
			return 0, fmt.Errorf("%s is missing", describe(want.Key()))
		case !want.Valid() || !bytes.Equal(got.Key(), want.Key()):
			return 0, fmt.Errorf("%s belongs to nothing", describe(got.Key()))
		case !bytes.Equal(got.Value(), want.Value()):
			return 0, fmt.Errorf("%s disagrees with the other records", describe(got.Key()))
		}
		got.Next()
		want.Next()
	}
	return count, nil
}

// markBreach is deferred by a check whose every error is a finding. So is a panic: the code that reads records trusts them.
func markBreach(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("a record is malformed: %v", r)
	}
	if *err != nil {
		*err = fmt.Errorf("%w: %w", ErrBreach, *err)
	}
}
