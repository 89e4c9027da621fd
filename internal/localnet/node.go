package localnet

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"time"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	"github.com/cosmos/cosmos-sdk/client"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
)

const pollInterval = 50 * time.Millisecond

// Node is a node's home and addresses.
type Node struct {
	Home string
	// RPC is as --node takes it, API is a URL, and GRPC and P2P are a host and port.
	RPC, API, GRPC, P2P string
	// Comet calls the node's RPC.
	Comet *rpchttp.HTTP
}

// Open returns the validators of the chain in home, or none if it holds no chain.
func Open(home string) ([]Node, error) {
	var nodes []Node
	for i := 0; ; i++ {
		folder := validatorHome(home, i)
		id, err := readChainID(folder)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nodes, nil
		case err != nil:
			return nil, fmt.Errorf("read the genesis in %s: %w", folder, err)
		case id != ChainID:
			return nil, fmt.Errorf("%s belongs to the chain %q, not to a local chain; use another home", folder, id)
		}
		node, err := OpenNode(folder)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
}

func readChainID(home string) (string, error) {
	file, err := os.Open(filepath.Join(home, "config", "genesis.json"))
	if err != nil {
		return "", err
	}
	defer file.Close()
	return genutiltypes.ParseChainIDFromGenesis(file)
}

// OpenNode reads a node's addresses from its settings.
func OpenNode(home string) (Node, error) {
	config, err := nodeconfig.Read(home)
	if err != nil {
		return Node{}, err
	}
	comet, err := client.NewClientFromNode(config.Comet.RPC.ListenAddress)
	return Node{
		Home:  home,
		RPC:   config.Comet.RPC.ListenAddress,
		API:   "http://" + hostPort(config.App.API.Address),
		GRPC:  config.App.GRPC.Address,
		P2P:   hostPort(config.Comet.P2P.ListenAddress),
		Comet: comet,
	}, err
}

// LogFile is where the node's process writes.
func (n Node) LogFile() string { return filepath.Join(n.Home, "node.log") }

// Height returns the last block that the node has applied, and so can be queried at.
func (n Node) Height(ctx context.Context) (int64, error) {
	info, err := n.Comet.ABCIInfo(ctx)
	if err != nil {
		return 0, err
	}
	return info.Response.LastBlockHeight, nil
}

// awaitLive returns once the node has caught up, committed a further block and answered over REST. Until that
// block, a restarted node would estimate gas as of no time at all.
func (n Node) awaitLive(ctx context.Context) error {
	first := int64(-1)
	return Poll(ctx, func() error {
		status, err := n.Comet.Status(ctx)
		if err != nil {
			return err
		}
		height, err := n.Height(ctx)
		if err != nil {
			return err
		}
		if first < 0 {
			first = height
		}
		if status.SyncInfo.CatchingUp || height <= first {
			return fmt.Errorf("no new block after %d", height)
		}
		return n.checkAPI(ctx)
	})
}

func (n Node) checkAPI(ctx context.Context) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, n.API+"/fairshare/v1/params", nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s", request.URL, response.Status)
	}
	return nil
}

// Poll calls try until it succeeds. If ctx ends first, it returns the cause of that and the last error.
func Poll(ctx context.Context, try func() error) error {
	for {
		err := try()
		if err == nil {
			return nil
		}
		select {
		case <-ctx.Done():
			return errors.Join(context.Cause(ctx), err)
		case <-time.After(pollInterval):
		}
	}
}
