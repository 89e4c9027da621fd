package apptest

import (
	"cmp"
	"time"

	errorsmod "cosmossdk.io/errors"
	abci "github.com/cometbft/cometbft/abci/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txsigning "github.com/cosmos/cosmos-sdk/types/tx/signing"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/signing"
)

const defaultGas = 50_000_000

// Tx is a transaction to sign. Only Signer and Msgs are required.
type Tx struct {
	Signer     Account
	Msgs       []sdk.Msg
	Gas        uint64
	Fee        sdk.Coins
	FeeGranter sdk.AccAddress
	SignMode   txsigning.SignMode
}

// Tx returns a transaction of the account's.
func (a Account) Tx(msgs ...sdk.Msg) Tx { return Tx{Signer: a, Msgs: msgs} }

// Sign encodes transactions for the next block. A signer may appear many times; but a transaction that is refused
// before its messages run takes no sequence number, so that signer's later ones then fail too.
func (c *Chain) Sign(txs ...Tx) [][]byte {
	c.t.Helper()
	ctx, config := c.Context(), c.App.TxConfig()
	earlier, gas := map[string]uint64{}, uint64(defaultGas)
	if limit := c.comet.params.Block.MaxGas; limit > 0 {
		gas = min(gas, uint64(limit))
	}
	encoded := make([][]byte, len(txs))
	for i, tx := range txs {
		builder := config.NewTxBuilder()
		require.NoError(c.t, builder.SetMsgs(tx.Msgs...))
		builder.SetGasLimit(cmp.Or(tx.Gas, gas))
		builder.SetFeeAmount(tx.Fee)
		builder.SetFeeGranter(tx.FeeGranter)

		signer := signing.Signer{Key: tx.Signer.Key, ChainID: ChainID}
		if account := c.App.AccountKeeper.GetAccount(ctx, tx.Signer.Address); account != nil {
			signer.AccountNumber = account.GetAccountNumber()
			signer.Sequence = account.GetSequence() + earlier[string(tx.Signer.Address)]
		}
		earlier[string(tx.Signer.Address)]++
		require.NoError(c.t, signer.Sign(config, builder, cmp.Or(tx.SignMode, txsigning.SignMode_SIGN_MODE_DIRECT)))

		var err error
		encoded[i], err = config.TxEncoder()(builder.GetTx())
		require.NoError(c.t, err)
	}
	return encoded
}

// Deliver commits one transaction in a block of its own, at the time of the last block, so that nothing falls due.
func (c *Chain) Deliver(signer Account, msgs ...sdk.Msg) (*abci.ExecTxResult, error) {
	c.t.Helper()
	result := c.Block(0, signer.Tx(msgs...)).TxResults[0]
	return result, Err(result)
}

// MustDeliver is Deliver for a transaction that has to succeed.
func (c *Chain) MustDeliver(signer Account, msgs ...sdk.Msg) *abci.ExecTxResult {
	c.t.Helper()
	result, err := c.Deliver(signer, msgs...)
	require.NoError(c.t, err)
	return result
}

// Err returns nil for a transaction that succeeded, and otherwise an error that errors.Is matches with the
// registered one.
func Err(result *abci.ExecTxResult) error {
	if result.IsOK() {
		return nil
	}
	return errorsmod.ABCIError(result.Codespace, result.Code, result.Log)
}

// Govern has every validator vote for a proposal of the messages and lets the voting period pass. It returns the
// proposal, whose status says whether the messages ran.
func (c *Chain) Govern(msgs ...sdk.Msg) govv1.Proposal {
	c.t.Helper()
	params, err := c.App.GovKeeper.Params.Get(c.Context())
	require.NoError(c.t, err)
	id, err := c.App.GovKeeper.ProposalID.Peek(c.Context())
	require.NoError(c.t, err)
	submit, err := govv1.NewMsgSubmitProposal(msgs, params.MinDeposit, c.Validators[0].String(), "", "Test", "Test", false)
	require.NoError(c.t, err)

	c.MustDeliver(c.Validators[0], submit)
	for _, validator := range c.Validators {
		c.MustDeliver(validator, govv1.NewMsgVote(validator.Address, id, govv1.OptionYes, ""))
	}
	c.Block(*params.VotingPeriod + time.Nanosecond)

	proposal, err := c.App.GovKeeper.Proposals.Get(c.Context(), id)
	require.NoError(c.t, err)
	return proposal
}
