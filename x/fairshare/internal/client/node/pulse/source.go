package pulse

import (
	"context"
	"errors"
	"net/http"
	"time"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	rpcclient "github.com/cometbft/cometbft/rpc/jsonrpc/client"
	"github.com/cosmos/cosmos-sdk/client"
	nodeservice "github.com/cosmos/cosmos-sdk/client/grpc/node"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
)

// callTimeout is short, since a command can do without the answer.
const callTimeout = 3 * time.Second

// A head is a node's last block.
type head struct {
	height     int64
	time       time.Time
	catchingUp bool
	// now is the time by the node's clock, or zero if it gives none.
	now time.Time
}

type source interface {
	head(ctx context.Context) (head, error)
	// times returns those of a few blocks, from one backwards, as far as the node has them.
	times(ctx context.Context, height int64) []time.Time
}

// sourceOf asks where the command's queries go. With --grpc-addr, --node may be of another chain.
func sourceOf(clientCtx client.Context) source {
	if clientCtx.GRPCClient != nil {
		return grpcSource{clientCtx}
	}
	return newRPCSource(clientCtx)
}

// An rpcSource reads CometBFT's store of blocks, which answers even while the application hangs.
type rpcSource struct {
	comet     client.CometRPC
	transport http.RoundTripper
	// date is the Date header of the last reply.
	date time.Time
}

// newRPCSource has a connection of its own if it can, since that of the client context hides the headers of replies.
func newRPCSource(clientCtx client.Context) *rpcSource {
	s := &rpcSource{comet: clientCtx.Client}
	if plain, err := rpcclient.DefaultHTTPClient(clientCtx.NodeURI); err == nil && clientCtx.NodeURI != "" {
		s.transport, plain.Transport = plain.Transport, s
		if comet, err := rpchttp.NewWithClient(clientCtx.NodeURI, "/websocket", plain); err == nil {
			s.comet = comet
		}
	}
	return s
}

// RoundTrip implements http.RoundTripper.
func (s *rpcSource) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := s.transport.RoundTrip(request)
	if err == nil {
		s.date, _ = http.ParseTime(response.Header.Get("Date")) // None gives the zero time.
	}
	return response, err
}

func (s *rpcSource) head(ctx context.Context) (head, error) {
	if s.comet == nil {
		return head{}, errors.New("no node is named")
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	status, err := s.comet.Status(ctx)
	if err != nil {
		return head{}, err
	}
	return head{status.SyncInfo.LatestBlockHeight, status.SyncInfo.LatestBlockTime, status.SyncInfo.CatchingUp, s.date}, nil
}

func (s *rpcSource) times(ctx context.Context, height int64) (times []time.Time) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	blocks, err := s.comet.BlockchainInfo(ctx, max(1, height-9), height)
	if err != nil {
		return nil
	}
	for _, block := range blocks.BlockMetas {
		if block != nil {
			times = append(times, block.Header.Time)
		}
	}
	return times
}

// A grpcSource reads the time of the application's state, one height to a call. It knows neither the node's clock nor
// whether it is catching up.
type grpcSource struct{ client client.Context }

func (s grpcSource) head(ctx context.Context) (head, error) { return s.at(ctx, 0) }

func (s grpcSource) at(ctx context.Context, height int64) (head, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	status, err := nodeservice.NewServiceClient(node.At(s.client, height)).Status(ctx, &nodeservice.StatusRequest{})
	if err != nil {
		return head{}, err
	}
	if status.Timestamp == nil || status.Timestamp.IsZero() {
		return head{}, errors.New("the node has had no block since it started")
	}
	return head{height: int64(status.Height), time: *status.Timestamp}, nil
}

func (s grpcSource) times(ctx context.Context, height int64) (times []time.Time) {
	for ; height > 0 && len(times) < 4; height-- {
		block, err := s.at(ctx, height)
		if err != nil {
			break
		}
		times = append(times, block.time)
	}
	return times
}
