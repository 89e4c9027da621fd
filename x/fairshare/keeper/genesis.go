package keeper

import (
	"context"
	"fmt"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/genesis"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// ValidateGenesis checks all of a genesis state that can be checked without the bank's.
func (k *Keeper) ValidateGenesis(gs *types.GenesisState) error {
	_, err := genesis.Decode(gs, k.addresses)
	return err
}

// InitGenesis checks and stores a genesis state. The bank's genesis must come first, and give the module
// account all that the state owes.
func (k *Keeper) InitGenesis(ctx context.Context, gs *types.GenesisState) error {
	contents, err := genesis.Decode(gs, k.addresses)
	if err != nil {
		return err
	}
	// This also creates the account, before a transfer can put an ordinary one at its address.
	account := k.accounts.GetModuleAccount(ctx, types.ModuleName).GetAddress()
	for _, owed := range contents.Liabilities() {
		if held := k.bank.GetBalance(ctx, account, owed.Denom); held.IsLT(owed) {
			return fmt.Errorf("the module account holds %s and owes %s; raise the balance of %s in the bank's genesis",
				held, owed, k.addresses.Text(account))
		}
	}
	return contents.Import(ctx, k.store)
}

// ExportGenesis returns the whole state, including the leases of rounds that are under way.
func (k *Keeper) ExportGenesis(ctx context.Context) (*types.GenesisState, error) {
	return genesis.Export(ctx, k.store, k.addresses)
}
