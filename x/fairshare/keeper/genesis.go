package keeper

import (
	"context"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/genesis"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// InitGenesis checks and stores a genesis state. The bank's genesis must come first, and give the module
// account all that the state owes.
func (k *Keeper) InitGenesis(ctx context.Context, gs *types.GenesisState) error {
	contents, err := genesis.Decode(gs, k.addresses)
	if err != nil {
		return err
	}
	account := k.claimModuleAccount(ctx)
	for _, owed := range contents.Liabilities() {
		if held := k.bank.GetBalance(ctx, account, owed.Denom); held.IsLT(owed) {
			return fmt.Errorf("the module account holds %s and owes %s; raise the balance of %s in the bank's genesis",
				held, owed, k.addresses.Text(account))
		}
	}
	return contents.Import(ctx, k.store)
}

// claimModuleAccount creates the module's account. On a chain that adds the module by upgrade, anyone may have
// put an ordinary account at its address by sending it a coin, and x/auth would panic at that. Nobody has its key.
func (k *Keeper) claimModuleAccount(ctx context.Context) sdk.AccAddress {
	address := k.accounts.GetModuleAddress(types.ModuleName)
	squatter := k.accounts.GetAccount(ctx, address)
	if _, ours := squatter.(sdk.ModuleAccountI); squatter != nil && !ours {
		base := authtypes.NewBaseAccount(address, nil, squatter.GetAccountNumber(), 0)
		k.accounts.SetAccount(ctx, authtypes.NewModuleAccount(base, types.ModuleName))
	}
	return k.accounts.GetModuleAccount(ctx, types.ModuleName).GetAddress()
}

// ExportGenesis returns the whole state, including the leases of rounds that are under way.
func (k *Keeper) ExportGenesis(ctx context.Context) (*types.GenesisState, error) {
	return genesis.Export(ctx, k.store, k.addresses)
}
