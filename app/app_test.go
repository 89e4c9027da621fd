package app_test

import (
	"math"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
)

func stake(amount int64) sdk.Coin { return sdk.NewInt64Coin(sdk.DefaultBondDenom, amount) }

func send(from apptest.Account, to sdk.AccAddress) sdk.Msg {
	return banktypes.NewMsgSend(from.Address, to, sdk.NewCoins(stake(7)))
}

// Several stores are empty on a new chain, and goleveldb must not lose their empty roots.
func TestEveryBackendRestartsAndServesQueries(t *testing.T) {
	for _, backend := range []dbm.BackendType{dbm.GoLevelDBBackend, dbm.PebbleDBBackend} {
		t.Run(string(backend), func(t *testing.T) {
			chain := apptest.New(t, apptest.Options{Backend: backend})
			alice, stranger := chain.Accounts[0], apptest.NewAccount("stranger")
			chain.MustDeliver(alice, send(alice, stranger.Address))
			hash := chain.AppHash()

			require.NoError(t, chain.App.Close(), "Reopen closes it a second time")
			chain.Reopen()
			require.Equal(t, hash, chain.AppHash())
			chain.MustDeliver(alice, send(alice, stranger.Address))

			past, err := chain.App.CreateQueryContext(chain.Height()-1, false)
			require.NoError(t, err)
			require.Equal(t, stake(7), chain.App.BankKeeper.GetBalance(past, stranger.Address, sdk.DefaultBondDenom))
		})
	}
}

func TestBlockSTMGivesTheSequentialResult(t *testing.T) {
	run := func(executor string) *abci.ResponseFinalizeBlock {
		chain := apptest.New(t, apptest.Options{Accounts: 8, Settings: map[string]any{"block-executor": executor}})
		var txs []apptest.Tx
		for i := range 40 {
			from := chain.Accounts[i%8]
			txs = append(txs, from.Tx(send(from, chain.Accounts[i%3].Address)))
		}
		return chain.Block(time.Second, txs...)
	}
	sequential, parallel := run("sequential"), run("block-stm")
	require.Equal(t, sequential.AppHash, parallel.AppHash)
	for i, result := range parallel.TxResults {
		require.NoError(t, apptest.Err(result))
		require.Equal(t, sequential.TxResults[i].GasUsed, result.GasUsed)
	}
}

func TestModuleAccountsRefuseCoins(t *testing.T) {
	chain := apptest.New(t, apptest.Options{})
	alice := chain.Accounts[0]
	require.Regexp(t, "^fair1", alice.String())
	for name := range chain.App.AccountKeeper.GetModulePermissions() {
		_, err := chain.Deliver(alice, send(alice, authtypes.NewModuleAddress(name)))
		require.ErrorIs(t, err, sdkerrors.ErrUnauthorized, name)
	}
}

func TestValidatorsRejectABlockOverTheGasLimit(t *testing.T) {
	chain := apptest.New(t, apptest.Options{})
	alice := chain.Accounts[0]
	limit := uint64(app.DefaultConsensusParams().Block.MaxGas)
	for name, test := range map[string]struct {
		gas  []uint64
		want abci.ResponseProcessProposal_ProposalStatus
	}{
		"at the limit":     {[]uint64{limit - 1, 1}, abci.ResponseProcessProposal_ACCEPT},
		"one over":         {[]uint64{limit - 1, 2}, abci.ResponseProcessProposal_REJECT},
		"a sum that wraps": {[]uint64{2, math.MaxUint64}, abci.ResponseProcessProposal_REJECT},
	} {
		t.Run(name, func(t *testing.T) {
			txs := [][]byte{[]byte("not a transaction")}
			for _, gas := range test.gas {
				txs = append(txs, chain.Sign(apptest.Tx{Signer: alice, Msgs: []sdk.Msg{send(alice, alice.Address)}, Gas: gas})...)
			}
			response, err := chain.App.ProcessProposal(&abci.RequestProcessProposal{Height: chain.Height() + 1, Txs: txs})
			require.NoError(t, err)
			require.Equal(t, test.want, response.Status)
		})
	}
}
