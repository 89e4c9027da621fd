package keeper_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	vestingtypes "github.com/cosmos/cosmos-sdk/x/auth/vesting/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestEveryTokenIsAccountedFor(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	start := c.Coins(c.Alice.Address)
	c.AddClassic("lab")
	c.Round()
	c.Send(&types.MsgFundBid{Owner: c.Alice.String(), Pool: "lab", Name: "a", Amount: mt.Coin(50)})
	c.Round()
	require.Equal(t, mt.Coin(850), c.Bid("lab", c.Alice, "a").Deposit)

	c.Send(
		&types.MsgCancelBid{Owner: c.Alice.String(), Pool: "lab", Name: "a"},
		&types.MsgWithdrawOffer{Provider: c.Provider.String(), Pool: "lab", Name: "node"},
		&types.MsgCollect{Address: c.Provider.String()},
	)
	require.Equal(t, start.Sub(mt.Coin(200)), c.Coins(c.Alice.Address))
	require.Equal(t, start.Add(mt.Coin(400)), c.Coins(c.Provider.Address))
	require.ErrorIs(t, c.Try(&types.MsgCollect{Address: c.Provider.String()}), types.ErrNothingOwed)
}

func TestNewBidOwesNothingForAnOldOneOfItsName(t *testing.T) {
	c := mt.Classic(t)
	c.Round()
	c.Send(&types.MsgCancelBid{Owner: c.Alice.String(), Pool: "lab", Name: "a"}, mt.Bid(c.Alice, "lab", "a", "cpu=1,memory=4", 100, 100))
	require.Equal(t, mt.Coin(100), c.Bid("lab", c.Alice, "a").Deposit)
	c.Round()
	require.Equal(t, mt.Coin(100), c.Allocation("lab", c.Alice, "a").TotalCharged)
}

func TestDepositOfTenPaysTwoRoundsOfFour(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	start := c.Coins(c.Alice.Address)
	c.Send(mt.Pool(c.Admin, "lab"), mt.Offer(c.Provider, "lab", "node", "cpu=1"), mt.Bid(c.Alice, "lab", "a", "cpu=1", 4, 10))
	for range 2 {
		c.Round()
		requireGot(t, c.Allocation("lab", c.Alice, "a"), 1, 4)
	}
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 0, 0)
	require.Equal(t, types.LIMIT_DEPOSIT, c.Allocation("lab", c.Alice, "a").Limit)

	require.Equal(t, []*types.EventBidRemoved{
		{Pool: "lab", Owner: c.Alice.String(), Name: "a", Reason: types.REMOVAL_LAPSED, Refund: mt.Coin(2)},
	}, apptest.Events[*types.EventBidRemoved](t, c.Block(0).Events))
	require.Equal(t, start.Sub(mt.Coin(8)), c.Coins(c.Alice.Address))
	require.Equal(t, sdk.Coins{mt.Coin(8)}, c.Earnings(c.Provider).Earnings)
}

func TestFundingSavesALapsedBid(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	c.Send(mt.Pool(c.Admin, "lab"), mt.Offer(c.Provider, "lab", "node", "cpu=1"), mt.Bid(c.Alice, "lab", "a", "cpu=1", 4, 5))
	c.Round()
	c.Round()
	c.Send(&types.MsgFundBid{Owner: c.Alice.String(), Pool: "lab", Name: "a", Amount: mt.Coin(3)})
	c.Round()
	requireGot(t, c.Allocation("lab", c.Alice, "a"), 1, 4)
}

func TestLargeAmounts(t *testing.T) {
	for name, unit := range map[string]math.Int{
		"18 decimals":       math.NewIntWithDecimal(1, 18),
		"near the 128 bits": math.NewIntWithDecimal(3, 26),
	} {
		t.Run(name, func(t *testing.T) {
			coin := func(weight int64) sdk.Coin { return sdk.NewCoin("atto", unit.MulRaw(weight)) }
			c := mt.New(t, apptest.Options{Coins: sdk.Coins{coin(types.MaxWeight)}})
			bid := func(owner apptest.Account, weight int64, maxTasks uint64) *types.MsgPlaceBid {
				msg := mt.Bid(owner, "lab", "job", "cpu=1", 0, 0)
				msg.Terms.Spend, msg.Terms.MaxTasks, msg.Deposit = coin(weight), maxTasks, coin(weight)
				return msg
			}
			c.Send(
				mt.With(mt.Pool(c.Admin, "lab"), func(m *types.MsgCreatePool) { m.Denom, m.WeightUnit = "atto", unit }),
				mt.Offer(c.Provider, "lab", "n1", "cpu=33"), mt.Offer(c.Provider, "lab", "n2", "cpu=67"),
				bid(c.Alice, types.MaxWeight, 10), bid(c.Bob, types.MaxWeight/10, 0),
			)
			c.Round()

			// Ten tasks at the price that Bob's ninety set, rounded up.
			bob := coin(types.MaxWeight / 10).Amount
			alice := bob.AddRaw(8).QuoRaw(9)
			require.Equal(t, alice, c.Allocation("lab", c.Alice, "job").Charge.Amount)
			c.Send(&types.MsgCollect{Address: c.Provider.String(), Denom: "atto"})
			require.Equal(t, coin(types.MaxWeight).Amount.Add(alice).Add(bob), c.Balance(c.Provider.Address, "atto"))
		})
	}
}

func TestVestingAccountBidsOnlyWhatIsUnlocked(t *testing.T) {
	c := mt.Classic(t)
	vesting := apptest.NewAccount("vesting")
	c.Accounts = append(c.Accounts, vesting)
	c.Send(vestingtypes.NewMsgCreatePermanentLockedAccount(c.Admin.Address, vesting.Address, sdk.Coins{mt.Coin(5000)}))
	c.Fund(vesting.Address, types.DefaultParams().BidBond, mt.Coin(300))

	require.ErrorIs(t, c.Try(mt.Bid(vesting, "lab", "v", "cpu=1", 100, 301)), sdkerrors.ErrInsufficientFunds)
	c.Send(mt.Bid(vesting, "lab", "v", "cpu=1", 100, 300))
	c.Round()
	charge := c.Allocation("lab", vesting, "v").Charge
	require.True(t, charge.IsPositive())
	c.Send(&types.MsgCancelBid{Owner: vesting.String(), Pool: "lab", Name: "v"})
	require.Equal(t, mt.Coin(300).Sub(charge), c.App.BankKeeper.SpendableCoin(c.Context(), vesting.Address, mt.Denom))
}

func TestDisabledDenomTakesNoDepositsAndStillPaysOut(t *testing.T) {
	c := mt.Classic(t)
	c.App.BankKeeper.SetSendEnabled(c.Context(), mt.Denom, false)
	require.ErrorIs(t, c.Try(mt.Bid(c.Alice, "lab", "new", "cpu=1", 1, 1)), banktypes.ErrSendDisabled)
	require.ErrorIs(t, c.Try(&types.MsgFundBid{Owner: c.Alice.String(), Pool: "lab", Name: "a", Amount: mt.Coin(1)}), banktypes.ErrSendDisabled)

	c.Round()
	c.Send(
		&types.MsgCancelBid{Owner: c.Alice.String(), Pool: "lab", Name: "a"},
		&types.MsgCancelBid{Owner: c.Bob.String(), Pool: "lab", Name: "b"},
		&types.MsgCollect{Address: c.Provider.String()},
	)
	require.True(t, c.Balance(mt.ModuleAddress(), mt.Denom).IsZero())
}

func TestBlockedAddressPaysNothingIn(t *testing.T) {
	c := mt.Classic(t)
	c.App.BankKeeper.GetBlockedAddresses()[c.Alice.String()] = true
	for _, msg := range []sdk.Msg{
		mt.Pool(c.Alice, "other"),
		mt.Offer(c.Alice, "lab", "node", "cpu=1"),
		mt.Bid(c.Alice, "lab", "new", "cpu=1", 1, 1),
		&types.MsgFundBid{Owner: c.Alice.String(), Pool: "lab", Name: "a", Amount: mt.Coin(1)},
	} {
		require.ErrorIs(t, c.Try(msg), sdkerrors.ErrUnauthorized, "%T", msg)
	}
}

func TestRefusedRefundStaysOwed(t *testing.T) {
	for name, refuse := range map[string]func(c *mt.Chain) (allow func()){
		"blocked address": func(c *mt.Chain) func() {
			blocked := c.App.BankKeeper.GetBlockedAddresses()
			blocked[c.Alice.String()] = true
			return func() { delete(blocked, c.Alice.String()) }
		},
		"send restriction":  restrictAlice(func(sdk.Context) error { return errors.New("frozen") }),
		"panic in the bank": restrictAlice(func(sdk.Context) error { panic("frozen") }),
		"endless transfer": restrictAlice(func(ctx sdk.Context) error {
			for {
				ctx.GasMeter().ConsumeGas(1_000, "loop")
			}
		}),
	} {
		t.Run(name, func(t *testing.T) {
			c := mt.New(t, apptest.Options{})
			start := c.Coins(c.Alice.Address)
			c.AddClassic("lab")
			allow := refuse(c)

			c.Send(&types.MsgClosePool{Admin: c.Admin.String(), Pool: "lab"})
			require.Zero(t, c.RequireSound().Pools, "the refusal holds nothing up")
			require.Equal(t, start, c.Coins(c.Bob.Address))
			require.Equal(t, sdk.NewCoins(types.DefaultParams().BidBond, mt.Coin(1000)), c.Earnings(c.Alice).Refunds)
			require.Error(t, c.Try(&types.MsgCollect{Address: c.Alice.String()}))

			allow()
			c.Send(&types.MsgCollect{Address: c.Alice.String(), Denom: mt.Denom}, &types.MsgCollect{Address: c.Alice.String()})
			require.Equal(t, start, c.Coins(c.Alice.Address))
		})
	}
}

func restrictAlice(refuse func(sdk.Context) error) func(*mt.Chain) func() {
	return func(c *mt.Chain) func() {
		c.App.BankKeeper.AppendSendRestriction(func(ctx context.Context, _, to sdk.AccAddress, _ sdk.Coins) (sdk.AccAddress, error) {
			if to.Equals(c.Alice.Address) {
				return nil, refuse(sdk.UnwrapSDKContext(ctx))
			}
			return to, nil
		})
		return c.App.BankKeeper.ClearSendRestriction
	}
}

// Running out of gas inside a refund must fail the transaction, not turn the refund into a debt.
func TestTooLittleGasChangesNothing(t *testing.T) {
	c := mt.Classic(t)
	cancel := &types.MsgCancelBid{Owner: c.Alice.String(), Pool: "lab", Name: "a"}
	for gas := uint64(40_000); ; gas += 1_000 {
		result := c.Block(0, apptest.Tx{Signer: c.Alice, Msgs: []sdk.Msg{cancel}, Gas: gas}).TxResults[0]
		if result.IsOK() {
			require.Greater(t, gas, uint64(60_000))
			break
		}
		require.ErrorIs(t, apptest.Err(result), sdkerrors.ErrOutOfGas)
	}
	require.Empty(t, c.Earnings(c.Alice).Refunds)
}

func TestModuleAccountTakesNoTransfersAndToleratesASurplus(t *testing.T) {
	c := mt.New(t, apptest.Options{})
	require.Implements(t, (*sdk.ModuleAccountI)(nil), c.App.AccountKeeper.GetAccount(c.Context(), mt.ModuleAddress()))
	require.ErrorIs(t, c.Try(banktypes.NewMsgSend(c.Bob.Address, mt.ModuleAddress(), sdk.Coins{mt.Coin(1)})), sdkerrors.ErrUnauthorized)

	c.Fund(mt.ModuleAddress(), mt.Coin(7))
	c.AddClassic("lab")
	c.Round()
	imported := mt.On(t, apptest.Import(t, c.Export(), c.Time(), apptest.Options{}))
	report := imported.RequireSound()
	require.Equal(t, sdk.Coins{mt.Coin(7)}, report.Balance.Sub(report.Liabilities...))
}

func TestUpperCaseAddressIsTheSameAccount(t *testing.T) {
	c := mt.Classic(t)
	server := keeper.NewMsgServer(c.App.FairshareKeeper)
	_, err := server.PlaceBid(c.Context(), mt.With(mt.Bid(c.Alice, "lab", "a", "cpu=1", 7, 0), func(m *types.MsgPlaceBid) {
		m.Owner = strings.ToUpper(m.Owner)
	}))
	require.NoError(t, err)
	require.Equal(t, 2, c.RequireSound().Bids)
	require.Equal(t, mt.Coin(7), c.Bid("lab", c.Alice, "a").Terms.Spend)

	c.Send(&types.MsgTransferPool{Admin: c.Admin.String(), Pool: "lab", NewAdmin: strings.ToUpper(c.Bob.String())})
	require.Equal(t, c.Bob.String(), c.Pool("lab").Admin)
	_, err = server.PausePool(c.Context(), &types.MsgPausePool{Admin: strings.ToUpper(c.Bob.String()), Pool: "lab"})
	require.NoError(t, err)
}
