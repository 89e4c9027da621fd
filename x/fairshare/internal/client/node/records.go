package node

import (
	"cmp"
	"context"
	"slices"

	nodeservice "github.com/cosmos/cosmos-sdk/client/grpc/node"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// orZero gives an empty reply beside an error, so that its fields can be read either way.
func orZero[T any](reply *T, err error) (*T, error) { return cmp.Or(reply, new(T)), err }

// Found turns the error of a query for one record into whether there is one.
func Found(err error) (bool, error) {
	if IsNotFound(err) {
		return false, nil
	}
	return err == nil, err
}

// GetParams returns the module's parameters.
func (n *Node) GetParams(ctx context.Context) (types.Params, error) {
	reply, err := orZero(n.Params(ctx, &types.QueryParamsRequest{}))
	return reply.Params, err
}

// GetPool returns one pool.
func (n *Node) GetPool(ctx context.Context, name string) (types.Pool, error) {
	reply, err := orZero(n.Pool(ctx, &types.QueryPoolRequest{Pool: name}))
	return reply.Pool, err
}

// GetRound returns the summary of one round, or of the last for 0.
func (n *Node) GetRound(ctx context.Context, pool string, number uint64) (types.Round, error) {
	reply, err := orZero(n.Round(ctx, &types.QueryRoundRequest{Pool: pool, Number: number}))
	return reply.Round, err
}

// FindBid returns a bid, or nil if there is none.
func (n *Node) FindBid(ctx context.Context, pool, owner, name string) (*types.Bid, error) {
	reply, err := n.Bid(ctx, &types.QueryBidRequest{Pool: pool, Owner: owner, Name: name})
	if stands, err := Found(err); !stands {
		return nil, err
	}
	return &reply.Bid, nil
}

// FindMember returns an account's record in a pool, or nil if it has none.
func (n *Node) FindMember(ctx context.Context, pool, address string) (*types.Member, error) {
	reply, err := n.ListMembers(ctx, pool, Range{})
	if i := slices.IndexFunc(reply.Members, func(m types.Member) bool { return m.Address == address }); i >= 0 {
		return &reply.Members[i], nil
	}
	return nil, err
}

// Spendable returns what an account can spend in some denoms.
func (n *Node) Spendable(ctx context.Context, account string, denoms ...string) (held sdk.Coins, _ error) {
	for _, denom := range denoms {
		reply, err := banktypes.NewQueryClient(n).SpendableBalanceByDenom(ctx, &banktypes.QuerySpendableBalanceByDenomRequest{Address: account, Denom: denom})
		if err != nil {
			return nil, err
		}
		held = held.Add(*reply.Balance)
	}
	return held, nil
}

// GasPrices returns the least prices of gas that the node takes. A fee in any one of them will do.
func (n *Node) GasPrices(ctx context.Context) (sdk.DecCoins, error) {
	reply, err := nodeservice.NewServiceClient(n).Config(ctx, &nodeservice.ConfigRequest{})
	if err != nil {
		return nil, err
	}
	return sdk.ParseDecCoins(reply.MinimumGasPrice)
}
