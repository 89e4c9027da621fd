// Package node queries a node at one height, over CometBFT's RPC or gRPC.
package node

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Node answers every query from the same height, so that pages and related queries agree.
type Node struct {
	types.QueryClient

	conn Conn
}

// At returns the node of clientCtx at the given height. Height 0 is the latest at the time of the first answer.
func At(clientCtx client.Context, height int64) *Node {
	n := &Node{conn: Conn{clientCtx.WithHeight(height)}}
	n.QueryClient = types.NewQueryClient(n)
	return n
}

// Height returns the height that answers come from, or 0 if that is still open.
func (n *Node) Height() int64 { return n.conn.Height }

// GetPool returns one pool.
func (n *Node) GetPool(ctx context.Context, name string) (types.Pool, error) {
	reply, err := n.Pool(ctx, &types.QueryPoolRequest{Pool: name})
	if err != nil {
		return types.Pool{}, err
	}
	return reply.Pool, nil
}

// GetRound returns the summary of one round, or of the last for 0.
func (n *Node) GetRound(ctx context.Context, pool string, number uint64) (types.Round, error) {
	reply, err := n.Round(ctx, &types.QueryRoundRequest{Pool: pool, Number: number})
	if err != nil {
		return types.Round{}, err
	}
	return reply.Round, nil
}

// Invoke implements grpc.ClientConnInterface.
func (n *Node) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	if n.Height() != 0 {
		ctx = metadata.AppendToOutgoingContext(ctx, grpctypes.GRPCBlockHeightHeader, strconv.FormatInt(n.Height(), 10))
	}
	var header metadata.MD
	if err := n.conn.Invoke(ctx, method, request, reply, append(options, grpc.Header(&header))...); err != nil {
		return err
	}
	if heights := header.Get(grpctypes.GRPCBlockHeightHeader); n.Height() == 0 && len(heights) > 0 {
		height, err := strconv.ParseInt(heights[0], 10, 64)
		if err != nil {
			return fmt.Errorf("the node answered from height %q: %w", heights[0], err)
		}
		n.conn.Height = height
	}
	return nil
}

// NewStream implements grpc.ClientConnInterface. No query streams.
func (n *Node) NewStream(ctx context.Context, desc *grpc.StreamDesc, method string, options ...grpc.CallOption) (grpc.ClientStream, error) {
	return n.conn.NewStream(ctx, desc, method, options...)
}

// Sleep waits for a time, and reports false if ctx ends first.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
