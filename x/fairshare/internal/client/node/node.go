// Package node queries a node at one height, over CometBFT's RPC or gRPC.
package node

import (
	"context"
	"fmt"
	"strconv"
	"strings"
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
	// chose is set if the height is that of the node's own first answer.
	chose bool
}

// lagTimeout is how long to ask again for a height that a load balancer's other nodes have not reached.
const lagTimeout = 15 * time.Second

// At returns the node of clientCtx at the given height. Height 0 is the latest at the time of the first answer.
func At(clientCtx client.Context, height int64) *Node {
	n := &Node{conn: Conn{clientCtx.WithHeight(height)}}
	n.QueryClient = types.NewQueryClient(n)
	return n
}

// Height returns the height that answers come from, or 0 if that is still open.
func (n *Node) Height() int64 { return n.conn.Height }

// Invoke implements grpc.ClientConnInterface.
func (n *Node) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	if n.Height() != 0 {
		ctx = metadata.AppendToOutgoingContext(ctx, grpctypes.GRPCBlockHeightHeader, strconv.FormatInt(n.Height(), 10))
	}
	var header metadata.MD
	for deadline := time.Now().Add(lagTimeout); ; {
		err := n.conn.Invoke(ctx, method, request, reply, append(options, grpc.Header(&header))...)
		if err == nil {
			break
		}
		if !n.chose || !strings.Contains(err.Error(), "height in the future") {
			return err
		}
		if time.Now().After(deadline) || !Sleep(ctx, 200*time.Millisecond) {
			return fmt.Errorf("%w for height %d, which it had a moment ago; a node behind that address lags", ErrUnreachable, n.Height())
		}
	}
	if heights := header.Get(grpctypes.GRPCBlockHeightHeader); n.Height() == 0 && len(heights) > 0 {
		height, err := strconv.ParseInt(heights[0], 10, 64)
		if err != nil {
			return fmt.Errorf("the node answered from height %q: %w", heights[0], err)
		}
		n.conn.Height, n.chose = height, true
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
