package apptest

import (
	"cmp"
	"fmt"
	"slices"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/crypto/keys/ed25519"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
)

// Account is a key and its address.
type Account struct {
	Key     cryptotypes.PrivKey
	Address sdk.AccAddress
}

// NewAccount derives a key from a name. The chain learns of the account when it is funded.
func NewAccount(name string) Account {
	key := secp256k1.GenPrivKeyFromSecret([]byte(name))
	return Account{Key: key, Address: sdk.AccAddress(key.PubKey().Address())}
}

// String returns the Bech32 address.
func (a Account) String() string { return a.Address.String() }

// Fund sends coins to an address without a transaction, out of a treasury that holds 10^9 times what an account
// starts with.
func (c *Chain) Fund(to sdk.AccAddress, coins ...sdk.Coin) {
	c.t.Helper()
	require.NoError(c.t, c.App.BankKeeper.SendCoins(c.Context(), c.treasury.Address, to, sdk.NewCoins(coins...)))
}

// Balance returns what an address holds of one denom.
func (c *Chain) Balance(address sdk.AccAddress, denom string) math.Int {
	return c.App.BankKeeper.GetBalance(c.Context(), address, denom).Amount
}

func (c *Chain) makeAccounts() {
	c.treasury = NewAccount("treasury")
	for i := range cmp.Or(c.options.Accounts, 4) {
		c.Accounts = append(c.Accounts, NewAccount(fmt.Sprint("account-", i)))
	}
	for i := range cmp.Or(c.options.Validators, 1) {
		c.Validators = append(c.Validators, NewAccount(fmt.Sprint("validator-", i)))
	}
}

func (c *Chain) genesisSpec() devgenesis.Spec {
	coins := sdk.NewCoins(
		sdk.NewInt64Coin(sdk.DefaultBondDenom, 1e15),
		sdk.NewInt64Coin(devgenesis.WeightDenom, 1e15),
	).Add(c.options.Coins...)
	spec := devgenesis.Spec{
		ChainID:      ChainID,
		VotingPeriod: VotingPeriod,
		Balances:     []banktypes.Balance{{Address: c.treasury.String(), Coins: coins.MulInt(math.NewInt(1e9))}},
	}
	for _, account := range slices.Concat(c.Validators, c.Accounts) {
		spec.Balances = append(spec.Balances, banktypes.Balance{Address: account.String(), Coins: coins})
	}
	for i, operator := range c.Validators {
		spec.Validators = append(spec.Validators, devgenesis.Validator{
			Name:      fmt.Sprint("validator-", i),
			Operator:  operator.Key,
			Consensus: ed25519.GenPrivKeyFromSecret(operator.Address).PubKey(),
		})
	}
	return spec
}
