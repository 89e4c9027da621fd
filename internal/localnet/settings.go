package localnet

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"time"

	dbm "github.com/cosmos/cosmos-db"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
)

// Settings returns the settings of a local chain's node. Nodes count from 0, and differ in ways that must not
// show in the app hash: node 1 runs Block-STM, and node 2 stores its state in Pebble.
func Settings(home string, node int, freePorts bool) (nodeconfig.Config, error) {
	p2p, rpc, api, grpc := 26656+10*node, 26657+10*node, 1317+node, 9090+node
	if freePorts {
		first, err := findPorts()
		if err != nil {
			return nodeconfig.Config{}, err
		}
		p2p, rpc, api, grpc = first, first+1, first+2, first+3
	}

	config := nodeconfig.Default(home)
	comet, app := config.Comet, config.App
	comet.Moniker = validatorName(node)
	comet.LogLevel = "warn" // Four blocks a second would fill a disk.
	comet.P2P.ListenAddress = "tcp://" + loopback(p2p)
	comet.P2P.PexReactor = false
	comet.P2P.AddrBookStrict = false
	comet.P2P.AllowDuplicateIP = true
	comet.P2P.FlushThrottleTimeout = 10 * time.Millisecond
	comet.RPC.ListenAddress = "tcp://" + loopback(rpc)
	comet.Consensus.TimeoutCommit = 250 * time.Millisecond
	comet.Consensus.TimeoutPropose = time.Second
	comet.Consensus.PeerGossipSleepDuration = 25 * time.Millisecond

	app.API.Enable = true
	app.API.Address = "tcp://" + loopback(api)
	app.GRPC.Address = loopback(grpc)
	app.Telemetry.Enabled = true               //nolint:staticcheck // It is what serves /metrics.
	app.Telemetry.PrometheusRetentionTime = 60 //nolint:staticcheck // As above.
	switch node {
	case 1:
		app.BlockExecutor = serverconfig.BlockExecutorBlockSTM
	case 2:
		app.AppDBBackend = string(dbm.PebbleDBBackend)
	}
	return config, nil
}

const portsPerNode = 4

// promised holds the runs of ports given to nodes that may not be listening yet.
var promised sync.Map

// findPorts returns the first of a run of free ports. They lie below those that systems give to outgoing
// connections, one of which could otherwise take a port while its node restarts.
func findPorts() (int, error) {
	const low, high = 10_000, 26_000
	for range 100 {
		first := low + portsPerNode*rand.IntN((high-low)/portsPerNode)
		var err error
		for port := first; port < first+portsPerNode && err == nil; port++ {
			err = checkFree(loopback(port))
		}
		if _, again := promised.LoadOrStore(first, true); err == nil && !again {
			return first, nil
		}
	}
	return 0, errors.New("found no free ports on 127.0.0.1")
}

func checkFree(address string) error {
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address)
	if err != nil {
		return err
	}
	return listener.Close()
}

func loopback(port int) string { return fmt.Sprint("127.0.0.1:", port) }

func hostPort(address string) string { return strings.TrimPrefix(address, "tcp://") }
