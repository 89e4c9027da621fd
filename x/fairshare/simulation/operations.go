// Package simulation gives the SDK's simulator a random genesis and random messages for x/fairshare.
//
// Every message that it makes is valid in the state that it is made for, so a refusal fails the run.
package simulation

import (
	"context"

	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// AddOperations registers a factory for every message that an account can sign. A simulation's parameter file can
// set each weight, as in "op_weight_msg_fairshare_place_bid".
func AddOperations(query types.QueryServer, weights simsx.WeightSource, registry simsx.Registry) {
	add := func(name string, weight uint32, f simsx.SimMsgFactoryX) {
		registry.Add(weights.Get("msg_fairshare_"+name, weight), f)
	}
	// What adds to the market outweighs what takes from it, so that pools fill up and rounds are contested.
	add("create_pool", 30, factory(query, createPool))
	add("update_pool", 20, factory(query, updatePool))
	add("pause_pool", 15, factory(query, pausePool))
	add("resume_pool", 40, factory(query, resumePool))
	add("transfer_pool", 15, factory(query, transferPool))
	add("close_pool", 10, factory(query, closePool))
	add("set_member", 60, factory(query, setMember))
	add("remove_member", 15, factory(query, removeMember))
	add("set_group", 50, factory(query, setGroup))
	add("remove_group", 15, factory(query, removeGroup))
	add("remove_offer", 15, factory(query, removeOffer))
	add("remove_bid", 15, factory(query, removeBid))
	add("place_offer", 120, factory(query, placeOffer))
	add("renew_offer", 20, factory(query, renewOffer))
	add("withdraw_offer", 15, factory(query, withdrawOffer))
	add("place_bid", 250, factory(query, placeBid))
	add("fund_bid", 30, factory(query, fundBid))
	add("set_demand", 30, factory(query, setDemand))
	add("cancel_bid", 20, factory(query, cancelBid))
	add("collect", 30, factory(query, collect))
}

// AddProposals registers the message that only governance sends. Its limits may be lower than what is stored.
func AddProposals(query types.QueryServer, weights simsx.WeightSource, registry simsx.Registry) {
	registry.Add(weights.Get("msg_fairshare_update_params", 100), simsx.SimMsgFactoryFn[*types.MsgUpdateParams](
		func(ctx context.Context, data *simsx.ChainDataSource, reporter simsx.SimulationReporter) ([]simsx.SimAccount, *types.MsgUpdateParams) {
			params := randomParams(data.Rand(), newTurn(ctx, query, data, reporter).denom())
			msg := &types.MsgUpdateParams{Authority: data.ModuleAccountAddress(reporter, govtypes.ModuleName), Params: params}
			if data.Rand().Intn(3) == 0 {
				msg.Params, msg.Fields = types.Params{BidBond: params.BidBond, MaxBids: params.MaxBids}, "bid_bond,max_bids"
			}
			return nil, msg
		}))
}

// factory runs a function that makes a message, or says why the state allows none.
//
// The simulator moves on as soon as a factory skips, while the factory still runs. Skipping here, last of all,
// keeps the two from sharing the source of randomness, which would make a seed's run unrepeatable.
func factory[M sdk.Msg](query types.QueryServer, build func(*turn) (M, error)) simsx.SimMsgFactoryFn[M] {
	return func(ctx context.Context, data *simsx.ChainDataSource, reporter simsx.SimulationReporter) ([]simsx.SimAccount, M) {
		t := newTurn(ctx, query, data, reporter)
		msg, unfit := build(t)
		if unfit != nil {
			reporter.Skip(unfit.Error())
			return nil, msg
		}
		return []simsx.SimAccount{t.signer}, msg
	}
}
