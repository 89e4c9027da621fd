package example

import (
	"bytes"
	"encoding/json"
	"math/rand"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	fairsharetypes "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const funds = 1_000_000_000

type account struct{ key *secp256k1.PrivKey }

func newAccount(name string) account { return account{secp256k1.GenPrivKeyFromSecret([]byte(name))} }

func (a account) address() sdk.AccAddress { return sdk.AccAddress(a.key.PubKey().Address()) }
func (a account) String() string          { return a.address().String() }

var provider, alice, bob = newAccount("provider"), newAccount("alice"), newAccount("bob")

func coin(amount int64) sdk.Coin { return sdk.NewInt64Coin(denom, amount) }

// node makes an app's blocks, in place of CometBFT.
type node struct {
	*App
	t    *testing.T
	time time.Time
}

// start runs a genesis with one validator and three funded accounts, in which no token is called "stake".
func start(t *testing.T, app *App) *node {
	t.Helper()
	var (
		accounts []authtypes.GenesisAccount
		balances []banktypes.Balance
	)
	for _, a := range []account{provider, alice, bob} {
		accounts = append(accounts, authtypes.NewBaseAccountWithAddress(a.address()))
		balances = append(balances, banktypes.Balance{Address: a.String(), Coins: sdk.NewCoins(coin(funds))})
	}
	validators, err := simtestutil.CreateRandomValidatorSet()
	require.NoError(t, err)
	genesis, err := simtestutil.GenesisStateWithValSet(app.cdc, app.basics().DefaultGenesis(app.cdc), validators, accounts, balances...)
	require.NoError(t, err)
	genesis["staking"] = bytes.ReplaceAll(genesis["staking"], []byte(`"stake"`), []byte(`"`+denom+`"`))
	var bank banktypes.GenesisState
	app.cdc.MustUnmarshalJSON(bytes.ReplaceAll(genesis["bank"], []byte(`"stake"`), []byte(`"`+denom+`"`)), &bank)
	bank.Supply = nil // The bank adds it up again.
	genesis["bank"] = app.cdc.MustMarshalJSON(&bank)
	if app.FairshareKeeper != nil {
		genesis[fairsharetypes.ModuleName] = app.cdc.MustMarshalJSON(fairshareGenesis())
	}
	require.NoError(t, app.basics().ValidateGenesis(app.cdc, app.txConfig, genesis))

	n := &node{App: app, t: t, time: time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)}
	state, err := json.Marshal(genesis)
	require.NoError(t, err)
	_, err = app.InitChain(&abci.RequestInitChain{
		ChainId: chainID, Time: n.time, ConsensusParams: simtestutil.DefaultConsensusParams, AppStateBytes: state,
	})
	require.NoError(t, err)
	n.block(0)
	return n
}

func (app *App) basics() module.BasicManager {
	return module.NewBasicManagerFromManager(app.modules, nil)
}

// context is the state after the last block. What is written to it is committed with the next.
func (n *node) context() sdk.Context {
	return sdk.NewContext(n.CommitMultiStore(), cmtproto.Header{Height: n.LastBlockHeight(), Time: n.time}, false, n.Logger())
}

func (n *node) finalize(txs ...[]byte) (*abci.ResponseFinalizeBlock, error) {
	return n.FinalizeBlock(&abci.RequestFinalizeBlock{Height: n.LastBlockHeight() + 1, Time: n.time, Txs: txs})
}

func (n *node) block(elapsed time.Duration, txs ...[]byte) []*abci.ExecTxResult {
	n.t.Helper()
	n.time = n.time.Add(elapsed)
	response, err := n.finalize(txs...)
	require.NoError(n.t, err)
	_, err = n.Commit()
	require.NoError(n.t, err)
	return response.TxResults
}

// try signs a transaction and commits it in a block of its own.
func (n *node) try(signer account, msgs ...sdk.Msg) *abci.ExecTxResult {
	n.t.Helper()
	stored := n.AccountKeeper.GetAccount(n.context(), signer.address())
	tx, err := simtestutil.GenSignedMockTx(rand.New(rand.NewSource(1)), n.txConfig, msgs, nil, simtestutil.DefaultGenTxGas,
		chainID, []uint64{stored.GetAccountNumber()}, []uint64{stored.GetSequence()}, signer.key)
	require.NoError(n.t, err)
	encoded, err := n.txConfig.TxEncoder()(tx)
	require.NoError(n.t, err)
	return n.block(0, encoded)[0]
}

func (n *node) send(signer account, msgs ...sdk.Msg) {
	n.t.Helper()
	result := n.try(signer, msgs...)
	require.True(n.t, result.IsOK(), result.Log)
}

func (n *node) balance(a account) int64 {
	return n.BankKeeper.GetBalance(n.context(), a.address(), denom).Amount.Int64()
}
