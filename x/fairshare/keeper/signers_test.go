package keeper_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func governance() string { return authtypes.NewModuleAddress(govtypes.ModuleName).String() }

// step is a message that succeeds in its turn.
type step struct {
	msg   sdk.Msg
	event string
	// forStranger is the error if a stranger puts its own address in the signer's place; nil if it then
	// acts for itself.
	forStranger error
}

// tour starts a chain, and returns every message of the module with its optional fields set. The admin is
// the chain's authority, by the consensus parameters.
func tour(t apptest.T) (*mt.Chain, []step) {
	t.Helper()
	c := mt.New(t, apptest.Options{Accounts: 5})
	setAuthority(t, c, c.Admin.String())
	c.AddClassic("lab")
	c.Send(mt.Assigned(c.Admin, "tree", time.Hour, day), mt.Group(c.Admin, "tree", "science", 1, ""), mt.Group(c.Admin, "tree", "empty", 1, ""))
	c.Round()

	admin, provider, alice, bob := c.Admin.String(), c.Provider.String(), c.Alice.String(), c.Bob.String()
	expiry := c.Time().Add(90*time.Minute + 1234*time.Microsecond)
	settings := types.PoolSettings{RoundDuration: 2 * time.Hour, Policy: types.POLICY_MINMAX, ReservePrices: reserve("cpu", "0.25"), Open: true}
	settings.Pricing, settings.Payout = types.PRICING_SECOND_PRICE, types.PAYOUT_POOLED
	settings.Hardware, settings.History = &types.Hardware{LabelKeys: []string{"model"}, Devices: "gpu"}, &types.History{}
	profile := &types.Profile{Name: `Zoë's "<lab>" & co`, Group: "science", Limit: mt.Amounts("cpu=0,gpu=4")}
	steps := []step{
		{mt.With(mt.Pool(c.Admin, "new"), func(m *types.MsgCreatePool) {
			m.Weighting, m.WeightUnit, m.Settings, m.Resources[0].Decimals = types.WEIGHTING_AUCTION_PER_RESOURCE, math.NewInt(10), settings, 3
		}), "PoolCreated", nil},
		{&types.MsgUpdatePool{Admin: admin, Pool: "lab", Settings: settings}, "PoolUpdated", types.ErrNotAdmin},
		{&types.MsgPausePool{Admin: admin, Pool: "lab"}, "PoolStatusChanged", types.ErrNotAdmin},
		{&types.MsgResumePool{Admin: admin, Pool: "lab"}, "PoolStatusChanged", types.ErrNotAdmin},
		{&types.MsgSetMember{Admin: admin, Pool: "tree", Member: types.Member{Address: bob, Provider: true, Tenant: true, Weight: 2, Profile: profile}}, "MemberSet", types.ErrNotAdmin},
		{&types.MsgRemoveMember{Admin: admin, Pool: "tree", Address: bob}, "MemberRemoved", types.ErrNotAdmin},
		{&types.MsgSetGroup{Admin: admin, Pool: "tree", Group: types.Group{Name: "physics", Weight: 3, Parent: "science", Limit: profile.Limit}}, "GroupSet", types.ErrNotAdmin},
		{&types.MsgRemoveGroup{Admin: admin, Pool: "tree", Name: "empty"}, "GroupRemoved", types.ErrNotAdmin},
		{mt.With(mt.Offer(c.Provider, "new", "node", "cpu=1500,gpu=1"), func(m *types.MsgPlaceOffer) {
			m.Endpoint, m.ExpiresAt = `https://node.example/?a=<1>&b="2"`, &expiry
			m.Labels, m.Floor = mt.Labels("model=h100"), reserve("gpu", "1.5")
		}), "OfferPlaced", nil},
		{&types.MsgRenewOffer{Provider: provider, Pool: "lab", Name: "node", ExpiresAt: &expiry}, "OfferRenewed", types.ErrNotFound},
		{&types.MsgWithdrawOffer{Provider: provider, Pool: "new", Name: "node"}, "OfferRemoved", types.ErrNotFound},
		{&types.MsgRemoveOffer{Admin: admin, Pool: "lab", Provider: provider, Name: "node"}, "OfferRemoved", types.ErrNotAdmin},
		{mt.With(mt.Bid(c.Alice, "new", "job", "cpu=500", 20, 200), func(m *types.MsgPlaceBid) {
			m.Terms.ResourceSpends = []types.ResourceSpend{{Resource: "cpu", Amount: math.NewInt(20)}}
			m.Terms.MaxTasks, m.Terms.ExpiresAt, m.MinRoundDuration = 3, &expiry, new(1500*time.Millisecond)
			m.Terms.Selector, m.Terms.MinTasks, m.Terms.MaxPerOffer = mt.Selector("model", types.OPERATOR_IN, "h100", "a100"), 2, 1
		}), "BidPlaced", nil},
		{&types.MsgFundBid{Owner: alice, Pool: "lab", Name: "a", Amount: mt.Coin(5)}, "BidFunded", types.ErrNotFound},
		{mt.Demand(c.Alice, "lab", "a", 0), "DemandSet", types.ErrNotFound},
		{&types.MsgCancelBid{Owner: alice, Pool: "lab", Name: "a"}, "BidRemoved", types.ErrNotFound},
		{&types.MsgRemoveBid{Admin: admin, Pool: "lab", Owner: bob, Name: "b"}, "BidRemoved", types.ErrNotAdmin},
		{&types.MsgCollect{Address: provider, Denom: mt.Denom}, "Collected", types.ErrNothingOwed},
		{&types.MsgTransferPool{Admin: admin, Pool: "new", NewAdmin: bob}, "PoolTransferred", types.ErrNotAdmin},
		{&types.MsgUpdateParams{Authority: admin, Params: types.DefaultParams()}, "ParamsUpdated", sdkerrors.ErrUnauthorized},
		{&types.MsgClosePool{Admin: admin, Pool: "lab"}, "PoolStatusChanged", types.ErrNotAdmin},
	}

	var toured []string
	for _, s := range steps {
		toured = append(toured, sdk.MsgTypeURL(s.msg))
	}
	require.ElementsMatch(t, messageURLs(c.App.AppCodec()), toured)
	return c, steps
}

func messageURLs(cdc codec.Codec) []string {
	urls := slices.DeleteFunc(cdc.InterfaceRegistry().ListImplementations(sdk.MsgInterfaceProtoName), func(url string) bool {
		return !strings.HasPrefix(url, "/fairshare.")
	})
	slices.Sort(urls)
	return urls
}

func setAuthority(t apptest.T, c *mt.Chain, authority string) {
	t.Helper()
	params := c.App.GetConsensusParams(c.Context())
	params.Authority = &cmtproto.AuthorityParams{Authority: authority}
	require.NoError(t, c.App.ConsensusKeeper.ParamsStore.Set(c.Context(), params))
}

// requireStep delivers a step in the given transaction, and checks its one event.
func requireStep(t *testing.T, c *mt.Chain, s step, tx apptest.Tx) {
	t.Helper()
	result := c.Block(0, tx).TxResults[0]
	require.NoError(t, apptest.Err(result), "%T", s.msg)
	require.Equal(t, []string{s.event}, moduleEvents(result.Events))
	var modules []string
	for _, event := range result.Events {
		for _, attribute := range event.Attributes {
			if event.Type == sdk.EventTypeMessage && attribute.Key == sdk.AttributeKeyModule {
				modules = append(modules, attribute.Value)
			}
		}
	}
	require.Equal(t, []string{types.ModuleName}, modules, "a search for message.module finds it")
	c.RequireSound()
}

func TestWrongSignerIsRefused(t *testing.T) {
	c, steps := tour(t)
	stranger := c.Accounts[4]
	for _, s := range steps {
		before := c.Genesis()
		_, err := c.Deliver(stranger, s.msg)
		require.ErrorIs(t, err, sdkerrors.ErrInvalidPubKey, "%T", s.msg)
		require.ErrorIs(t, c.Try(new(authz.NewMsgExec(stranger.Address, []sdk.Msg{s.msg}))), authz.ErrNoAuthorizationFound, "%T", s.msg)

		if s.forStranger != nil {
			// The signer is the first field of every message.
			own := reflect.New(reflect.TypeOf(s.msg).Elem())
			own.Elem().Set(reflect.ValueOf(s.msg).Elem())
			own.Elem().Field(0).SetString(stranger.String())
			msg, ok := reflect.TypeAssert[sdk.Msg](own)
			require.True(t, ok)
			_, err := c.Deliver(stranger, msg)
			require.ErrorIs(t, err, s.forStranger, "%T", s.msg)
		}
		require.Equal(t, before, c.Genesis())
		requireStep(t, c, s, c.Signer(s.msg).Tx(s.msg))
	}
}

func TestEveryMessageSignsAsAminoJSON(t *testing.T) {
	c, steps := tour(t)
	// Fields that are left out encode differently from those that are set.
	steps = append(steps,
		step{msg: mt.Assigned(c.Admin, "turns", 90*time.Minute, day), event: "PoolCreated"},
		step{msg: mt.Admit(c.Admin, "turns", c.Bob, 1, ""), event: "MemberSet"},
		step{msg: &types.MsgSetDemand{Owner: c.Alice.String(), Pool: "new", Name: "job"}, event: "DemandSet"},
		step{msg: mt.Pool(c.Admin, "plain"), event: "PoolCreated"},
		step{msg: mt.Offer(c.Provider, "plain", "node", "cpu=1"), event: "OfferPlaced"},
		step{msg: mt.Bid(c.Alice, "plain", "a", "cpu=1", 1, 5), event: "BidPlaced"},
		step{msg: mt.With(mt.Bid(c.Alice, "plain", "a", "cpu=2", 1, 0), func(m *types.MsgPlaceBid) { m.Deposit = sdk.Coin{} }), event: "BidPlaced"},
	)
	for _, s := range steps {
		requireStep(t, c, s, apptest.Tx{Signer: c.Signer(s.msg), Msgs: []sdk.Msg{s.msg}, SignMode: signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON})

		legacy, err := c.App.LegacyAmino().MarshalJSON(s.msg)
		require.NoError(t, err)
		require.Contains(t, string(legacy), `{"type":"fairshare/`+reflect.TypeOf(s.msg).Elem().Name()+`"`)
	}
}

func TestEveryMessageWorksThroughAuthz(t *testing.T) {
	c, steps := tour(t)
	grantee := c.Accounts[4]
	before := c.Coins(grantee.Address)
	for _, s := range steps {
		grant, err := authz.NewMsgGrant(c.Signer(s.msg).Address, grantee.Address, authz.NewGenericAuthorization(sdk.MsgTypeURL(s.msg)), nil)
		require.NoError(t, err)
		c.Send(grant)
		requireStep(t, c, s, grantee.Tx(new(authz.NewMsgExec(grantee.Address, []sdk.Msg{s.msg}))))
	}
	require.Equal(t, before, c.Coins(grantee.Address), "the granter pays and is paid")
}

func TestEveryMessageWorksThroughFeegrant(t *testing.T) {
	c, steps := tour(t)
	sponsor, fee := c.Accounts[4], sdk.NewCoins(sdk.NewInt64Coin(sdk.DefaultBondDenom, 10))
	allowance, err := feegrant.NewAllowedMsgAllowance(&feegrant.BasicAllowance{}, messageURLs(c.App.AppCodec()))
	require.NoError(t, err)
	for _, account := range c.Accounts[:4] {
		grant, err := feegrant.NewMsgGrantAllowance(allowance, sponsor.Address, account.Address)
		require.NoError(t, err)
		c.Send(grant)
	}
	for _, s := range steps {
		before := c.Coins(sponsor.Address)
		requireStep(t, c, s, apptest.Tx{Signer: c.Signer(s.msg), Msgs: []sdk.Msg{s.msg}, Fee: fee, FeeGranter: sponsor.Address})
		require.Equal(t, before.Sub(fee...), c.Coins(sponsor.Address))
	}
}
