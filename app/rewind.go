package app

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
)

// rewind sets the block heights that the state refers to back to zero, for a chain that counts from one again.
// x/fairshare goes by block time alone and needs no change.
func (app *App) rewind(ctx sdk.Context, keepValidators []string) error {
	if len(keepValidators) > 0 {
		if err := app.jailAllBut(ctx, keepValidators); err != nil {
			return err
		}
	}
	return errors.Join(app.rewindRewards(ctx), app.rewindStaking(ctx), app.rewindSigning(ctx))
}

func (app *App) jailAllBut(ctx sdk.Context, operators []string) error {
	keep := make(map[string]bool, len(operators))
	for _, operator := range operators {
		address, err := sdk.ValAddressFromBech32(operator)
		if err != nil {
			return fmt.Errorf("%q is not an operator address: %w", operator, err)
		}
		validator, err := app.StakingKeeper.GetValidator(ctx, address)
		if err != nil {
			return fmt.Errorf("%s: %w", operator, err)
		}
		keep[validator.OperatorAddress] = true
	}

	validators, err := app.StakingKeeper.GetAllValidators(ctx)
	if err != nil {
		return err
	}
	for _, validator := range validators {
		if validator.Jailed || keep[validator.OperatorAddress] {
			continue
		}
		address, err := validator.GetConsAddr()
		if err != nil {
			return err
		}
		if err := app.StakingKeeper.Jail(ctx, address); err != nil {
			return err
		}
	}
	_, err = app.StakingKeeper.ApplyAndReturnValidatorSetUpdates(ctx)
	return err
}

// rewindRewards pays nothing out. Distribution orders delegations and slashes by period and uses heights only to
// narrow its search, so with every height at zero each delegator is owed what it was before.
func (app *App) rewindRewards(ctx sdk.Context) error {
	state := app.DistrKeeper.ExportGenesis(ctx)
	app.DistrKeeper.DeleteAllValidatorSlashEvents(ctx)
	for _, slash := range state.ValidatorSlashEvents {
		validator, err := sdk.ValAddressFromBech32(slash.ValidatorAddress)
		if err != nil {
			return err
		}
		if err := app.DistrKeeper.SetValidatorSlashEvent(ctx, validator, 0, slash.Period, slash.ValidatorSlashEvent); err != nil {
			return err
		}
	}

	var err error
	app.DistrKeeper.IterateDelegatorStartingInfos(ctx,
		func(validator sdk.ValAddress, delegator sdk.AccAddress, info distrtypes.DelegatorStartingInfo) bool {
			info.Height = 0
			err = app.DistrKeeper.SetDelegatorStartingInfo(ctx, validator, delegator, info)
			return err != nil
		})
	return err
}

func (app *App) rewindStaking(ctx sdk.Context) error {
	state := app.StakingKeeper.ExportGenesis(ctx)
	for _, validator := range state.Validators {
		validator.UnbondingHeight = 0
		if err := app.StakingKeeper.SetValidator(ctx, validator); err != nil {
			return err
		}
	}
	for _, unbonding := range state.UnbondingDelegations {
		for i := range unbonding.Entries {
			unbonding.Entries[i].CreationHeight = 0
		}
		if err := app.StakingKeeper.SetUnbondingDelegation(ctx, unbonding); err != nil {
			return err
		}
	}
	for _, redelegation := range state.Redelegations {
		for i := range redelegation.Entries {
			redelegation.Entries[i].CreationHeight = 0
		}
		if err := app.StakingKeeper.SetRedelegation(ctx, redelegation); err != nil {
			return err
		}
	}
	return app.StakingKeeper.PrepareConsKeyRotationsForZeroHeightExport(ctx)
}

func (app *App) rewindSigning(ctx sdk.Context) error {
	var setErr error
	err := app.SlashingKeeper.IterateValidatorSigningInfos(ctx,
		func(address sdk.ConsAddress, info slashingtypes.ValidatorSigningInfo) bool {
			info.StartHeight = 0
			setErr = app.SlashingKeeper.SetValidatorSigningInfo(ctx, address, info)
			return setErr != nil
		})
	return errors.Join(err, setErr)
}
