// Package replica reads the module's state at one height of a node, and runs the chain's own code on it.
// Only clients import it.
package replica

import (
	"context"
	"fmt"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/audit"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// State is a node's state at one height.
type State struct {
	Height    int64
	Params    types.Params
	Addresses state.Addresses

	client  client.Context
	node    *node.Node
	auditor audit.Auditor
	store   state.Store
}

// Open pins the state at the client's --height, or at the node's latest.
func Open(ctx context.Context, clientCtx client.Context) (State, error) {
	addresses := state.Addresses{Codec: clientCtx.InterfaceRegistry.SigningContext().AddressCodec()}
	s := State{Addresses: addresses, client: clientCtx, auditor: audit.Auditor{Codec: clientCtx.Codec, Addresses: addresses}}
	return s.at(ctx, clientCtx.Height)
}

// OpenPool opens the state of the client's node, and downloads all that a pool's next round depends on.
func OpenPool(ctx context.Context, clientCtx client.Context, pool string) (State, state.Book, error) {
	s, err := Open(ctx, clientCtx)
	if err != nil {
		return s, state.Book{}, err
	}
	book, err := s.Book(ctx, pool)
	return s, book, err
}

// at returns the state of the same node at another height, or at its latest for 0.
func (s State) at(ctx context.Context, height int64) (_ State, err error) {
	s.node = node.At(s.client, height)
	if s.Params, err = s.node.GetParams(ctx); err != nil {
		return s, err
	}
	if s.Height = s.node.Height(); s.Height <= 0 {
		return s, fmt.Errorf("the node answered from height %d; wait for its first block", s.Height)
	}
	s.store, err = state.New(records{s.node}, s.auditor.Codec)
	return s, err
}

// Book returns all that a pool's next round depends on.
func (s State) Book(ctx context.Context, name string) (state.Book, error) {
	pool, err := s.store.GetPool(ctx, name)
	if err != nil {
		return state.Book{}, err
	}
	return s.store.GetBook(ctx, pool)
}

// Audit downloads the module's store and checks its invariants. A finding is an audit.ErrBreach.
func (s State) Audit(ctx context.Context) (audit.Report, error) {
	copied, err := records{s.node}.fetch(ctx, nil, nil)
	if err != nil {
		return audit.Report{}, err
	}
	account := s.Addresses.Text(authtypes.NewModuleAddress(types.ModuleName))
	return s.auditor.State(ctx, copied, func(denom string) (sdk.Coin, error) {
		request := &banktypes.QueryBalanceRequest{Address: account, Denom: denom}
		reply, err := banktypes.NewQueryClient(s.node).Balance(ctx, request)
		if err != nil {
			return sdk.Coin{}, err
		}
		return *reply.Balance, nil
	})
}

// AuditRound recomputes a round (0 for the last) from the states at its height and the one before, which
// the node must not have pruned. It returns the stored summary. A difference is an audit.ErrBreach.
func (s State) AuditRound(ctx context.Context, name string, number uint64) (types.Round, error) {
	pool, err := s.store.GetPool(ctx, name)
	if err != nil {
		return types.Round{}, err
	}
	summary, err := s.store.GetRound(ctx, pool, number)
	if err != nil {
		return summary, err
	}
	if summary.Pricing == types.PRICING_UNSPECIFIED { // Version 1 named none.
		return summary, fmt.Errorf("round %d is from before the upgrade, and followed the rules of the last release; audit a later round", summary.Number)
	}
	var books [2]state.Book
	for i, height := range []int64{summary.Height - 1, summary.Height} {
		if height <= 0 || height > s.Height {
			return summary, fmt.Errorf("round %d started from a state before this chain's first block; audit a later round", summary.Number)
		}
		then, err := s.at(ctx, height)
		if err == nil {
			books[i], err = then.Book(ctx, name)
		}
		if err != nil {
			return summary, fmt.Errorf("round %d needs the state at height %d; ask a node that keeps it: %w", summary.Number, height, err)
		}
	}
	// A summary that came with the genesis file names a height of the chain that it was exported from.
	if books[0].Pool.Round+1 != summary.Number {
		return summary, fmt.Errorf("round %d did not clear at height %d of this chain; audit a later round", summary.Number, summary.Height)
	}
	return summary, s.auditor.Round(summary, books[1], books[0].Last)
}
