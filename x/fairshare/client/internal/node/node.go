// Package node queries a node at one height, over CometBFT's RPC or gRPC.
package node

import (
	"context"
	"errors"
	"fmt"
	"net"
	"regexp"
	"strconv"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Timeout bounds one request, so that a node which accepts connections and never answers is noticed.
const Timeout = time.Minute

// A Node answers every query from the same height, so that pages and related queries agree.
type Node struct {
	types.QueryClient

	client client.Context
}

// At returns the node of clientCtx at the given height. Height 0 is the latest at the time of the first answer.
func At(clientCtx client.Context, height int64) *Node {
	n := &Node{client: clientCtx.WithHeight(height)}
	n.QueryClient = types.NewQueryClient(n)
	return n
}

// Height returns the height that answers come from, or 0 if that is still open.
func (n *Node) Height() int64 { return n.client.Height }

// GetPool returns one pool.
func (n *Node) GetPool(ctx context.Context, name string) (types.Pool, error) {
	reply, err := n.Pool(ctx, &types.QueryPoolRequest{Pool: name})
	if err != nil {
		return types.Pool{}, err
	}
	return reply.Pool, nil
}

// Invoke implements grpc.ClientConnInterface.
func (n *Node) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	if n.Height() != 0 {
		ctx = metadata.AppendToOutgoingContext(ctx, grpctypes.GRPCBlockHeightHeader, strconv.FormatInt(n.Height(), 10))
	}
	var header metadata.MD
	// gRPC's own codec panics on math.Int, and its default limit is below what a node may send.
	options = append(options, grpc.Header(&header), grpc.MaxCallRecvMsgSize(64<<20),
		grpc.ForceCodec(codec.NewProtoCodec(n.client.InterfaceRegistry).GRPCCodec()))
	if err := n.client.WithCmdContext(ctx).Invoke(ctx, method, request, reply, options...); err != nil {
		return Explain(n.client, err)
	}
	if heights := header.Get(grpctypes.GRPCBlockHeightHeader); n.Height() == 0 && len(heights) > 0 {
		height, err := strconv.ParseInt(heights[0], 10, 64)
		if err != nil {
			return fmt.Errorf("the node answered from height %q: %w", heights[0], err)
		}
		n.client.Height = height
	}
	return nil
}

// NewStream implements grpc.ClientConnInterface. No query streams.
func (n *Node) NewStream(ctx context.Context, desc *grpc.StreamDesc, method string, options ...grpc.CallOption) (grpc.ClientStream, error) {
	return n.client.NewStream(ctx, desc, method, options...)
}

// ErrUnreachable marks a request that got no answer, which is worth repeating.
var ErrUnreachable = errors.New("no answer from the node")

// A refusal is the node's own answer, without the layers that it came through.
type refusal struct {
	code codes.Code
	text string
}

func (r refusal) Error() string { return r.text }

// GRPCStatus lets status.Code see through the rewording.
func (r refusal) GRPCStatus() *status.Status { return status.New(r.code, r.text) }

var wrapping = regexp.MustCompile(
	`rpc error: code = \w+ desc = | \[[^\]]+\.go:\d+\]| with gas used: '\d+'|: (unknown request|invalid request|key not found)$`)

// Explain rewords an error from a node for the person who asked.
func Explain(clientCtx client.Context, err error) error {
	var network net.Error
	answer, answered := status.FromError(err)
	switch {
	case answered && (answer.Code() == codes.Unavailable || answer.Code() == codes.DeadlineExceeded):
		return fmt.Errorf("%w; check that it runs, and --grpc-addr and --grpc-insecure: %s", ErrUnreachable, answer.Message())
	case answered:
		return refusal{code: answer.Code(), text: wrapping.ReplaceAllString(answer.Message(), "")}
	case errors.As(err, &network):
		return fmt.Errorf("%w at %s; check that it runs, or name another with --node: %w", ErrUnreachable, clientCtx.NodeURI, err)
	default:
		return err
	}
}

// IsNotFound reports whether the node answered that there is no such thing.
func IsNotFound(err error) bool { return status.Code(err) == codes.NotFound }
