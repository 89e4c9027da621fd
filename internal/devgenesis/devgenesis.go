// Package devgenesis makes the genesis of a chain whose keys are all in one place: a local chain or a test's.
package devgenesis

import (
	"encoding/json"
	"fmt"
	"time"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txsigning "github.com/cosmos/cosmos-sdk/types/tx/signing"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairshare-chain/fairshare/internal/signing"
)

const (
	// WeightDenom is what bids pay in on a local chain.
	WeightDenom = "uweight"

	selfBond = 1_000_000_000
	gentxGas = 1_000_000
)

// State is a genesis app state: each module's JSON under its name.
type State = map[string]json.RawMessage

// Validator is a genesis validator. Its operator must be among the balances.
type Validator struct {
	Name      string
	Operator  cryptotypes.PrivKey
	Consensus cryptotypes.PubKey
}

// Spec is what sets a chain apart from the modules' defaults.
type Spec struct {
	ChainID      string
	Balances     []banktypes.Balance
	Validators   []Validator // All get the same power.
	VotingPeriod time.Duration
}

// Apply writes the spec into a default state.
func (s Spec) Apply(cdc codec.Codec, txConfig client.TxConfig, state State) error {
	accounts := make(authtypes.GenesisAccounts, len(s.Balances))
	for i, balance := range s.Balances {
		accounts[i] = &authtypes.BaseAccount{Address: balance.Address, AccountNumber: uint64(i)}
	}
	state[authtypes.ModuleName] = cdc.MustMarshalJSON(authtypes.NewGenesisState(authtypes.DefaultParams(), accounts))

	bank := banktypes.DefaultGenesisState()
	bank.Balances = s.Balances
	state[banktypes.ModuleName] = cdc.MustMarshalJSON(bank)

	gov := govv1.DefaultGenesisState()
	gov.Params.VotingPeriod = new(s.VotingPeriod)
	gov.Params.ExpeditedVotingPeriod = new(s.VotingPeriod / 2)
	state[govtypes.ModuleName] = cdc.MustMarshalJSON(gov)

	gentxs := make([]json.RawMessage, len(s.Validators))
	for i, validator := range s.Validators {
		var err error
		if gentxs[i], err = validator.gentx(txConfig, s.ChainID); err != nil {
			return fmt.Errorf("create validator %s: %w", validator.Name, err)
		}
	}
	state[genutiltypes.ModuleName] = cdc.MustMarshalJSON(genutiltypes.NewGenesisState(gentxs))
	return nil
}

func (v Validator) gentx(config client.TxConfig, chainID string) (json.RawMessage, error) {
	tenth := math.LegacyNewDecWithPrec(1, 1)
	msg, err := stakingtypes.NewMsgCreateValidator(
		sdk.ValAddress(v.Operator.PubKey().Address()).String(), v.Consensus,
		sdk.NewInt64Coin(sdk.DefaultBondDenom, selfBond), stakingtypes.Description{Moniker: v.Name},
		stakingtypes.NewCommissionRates(tenth, math.LegacyOneDec(), tenth), math.OneInt())
	if err != nil {
		return nil, err
	}
	builder := config.NewTxBuilder()
	builder.SetGasLimit(gentxGas)
	if err := builder.SetMsgs(msg); err != nil {
		return nil, err
	}
	signer := signing.Signer{Key: v.Operator, ChainID: chainID}
	if err := signer.Sign(config, builder, txsigning.SignMode_SIGN_MODE_DIRECT); err != nil {
		return nil, err
	}
	return config.TxJSONEncoder()(builder.GetTx())
}
