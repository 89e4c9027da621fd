package node

import (
	"context"
	"errors"
	"fmt"
	"net"
	"regexp"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Timeout bounds one request, so that a node which accepts connections and never answers is noticed.
const Timeout = time.Minute

// Conn is the connection of a client context, with a timeout and with errors that a person can read.
type Conn struct{ client.Context }

// Invoke implements grpc.ClientConnInterface.
func (c Conn) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	// gRPC's own codec panics on math.Int, and its default limit is below what a node may send.
	options = append(options, grpc.MaxCallRecvMsgSize(64<<20), grpc.ForceCodec(codec.NewProtoCodec(c.InterfaceRegistry).GRPCCodec()))
	return Explain(c.Context, c.WithCmdContext(ctx).Invoke(ctx, method, request, reply, options...))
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
	if err == nil {
		return nil
	}
	answer, answered := status.FromError(err)
	_, network := errors.AsType[net.Error](err)
	switch {
	case answered && (answer.Code() == codes.Unavailable || answer.Code() == codes.DeadlineExceeded):
		return fmt.Errorf("%w; check that it runs, and --grpc-addr and --grpc-insecure: %s", ErrUnreachable, answer.Message())
	case answered:
		return refusal{code: answer.Code(), text: wrapping.ReplaceAllString(answer.Message(), "")}
	case network:
		return fmt.Errorf("%w at %s; check that it runs, or name another with --node: %w", ErrUnreachable, clientCtx.NodeURI, err)
	default:
		return err
	}
}

// IsNotFound reports whether the node answered that there is no such thing.
func IsNotFound(err error) bool { return status.Code(err) == codes.NotFound }
