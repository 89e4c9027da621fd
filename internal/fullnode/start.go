// Package fullnode runs the app with CometBFT in one process, and prunes what those two never do.
//
// The SDK's start opens CometBFT's databases where nothing else can reach them. This one takes the same steps, and
// keeps hold of the index.
package fullnode

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"cosmossdk.io/log/v2"
	sdkslog "cosmossdk.io/log/v2/slog"
	cmtdb "github.com/cometbft/cometbft-db"
	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/cometbft/cometbft/node"
	"github.com/cometbft/cometbft/p2p"
	"github.com/cometbft/cometbft/privval"
	"github.com/cometbft/cometbft/proxy"
	"github.com/cometbft/cometbft/rpc/client/local"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	serverlog "github.com/cosmos/cosmos-sdk/server/log"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/telemetry"
	"github.com/cosmos/cosmos-sdk/version"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/hashicorp/go-metrics"
	"github.com/spf13/cobra"
	"go.opentelemetry.io/contrib/bridges/otelslog"
	"golang.org/x/sync/errgroup"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
)

// Adopt has the SDK's start command run a full node here. Without CometBFT in the process it runs as it did.
func Adopt(start *cobra.Command, open servertypes.AppCreator) {
	alone, full := start.RunE, server.StartCmdWithOptions(open, "", server.StartCmdOptions{StartCommandHandler: run}).RunE
	start.RunE = func(cmd *cobra.Command, args []string) error {
		if withComet, _ := cmd.Flags().GetBool("with-comet"); !withComet || server.GetServerContextFromCmd(cmd).Viper.GetBool("grpc-only") {
			return alone(cmd, args)
		}
		return full(cmd, args)
	}
}

func run(serverCtx *server.Context, clientCtx client.Context, open servertypes.AppCreator, _ bool, _ server.StartCmdOptions) (err error) {
	config, err := serverconfig.GetConfig(serverCtx.Viper)
	if err == nil {
		err = config.ValidateBasic()
	}
	if err != nil {
		return fmt.Errorf("app.toml: %w", err)
	}
	gathered, err := startTelemetry(serverCtx, config)
	if err != nil {
		return fmt.Errorf("start telemetry: %w", err)
	}
	defer stopTelemetry(serverCtx.Logger)

	home := serverCtx.Config.RootDir
	db, err := nodeconfig.OpenDB(home, server.GetAppDBBackend(serverCtx.Viper))
	if err != nil {
		return err
	}
	app := open(serverCtx.Logger, db, serverCtx.Viper)
	defer func() { err = errors.Join(err, app.Close()) }()
	unpinStates(app.CommitMultiStore(), config.StateSync.SnapshotInterval)

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	group, ctx := errgroup.WithContext(ctx)
	server.ListenForQuitSignals(group, false, stop, serverCtx.Logger)
	comet, index, err := startComet(ctx, serverCtx, app)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, comet.Stop()) }()

	if config.API.Enable || config.GRPC.Enable {
		clientCtx = clientCtx.WithClient(local.New(comet))
		app.RegisterTxService(clientCtx)
		app.RegisterTendermintService(clientCtx)
		app.RegisterNodeService(clientCtx, config)
	}
	grpcServer, clientCtx, err := server.StartGrpcServer(ctx, group, config.GRPC, clientCtx, serverCtx, app)
	if err != nil {
		return fmt.Errorf("start the gRPC server: %w", err)
	}
	if config.API.Enable {
		apiServer := api.New(clientCtx.WithHomeDir(home), serverCtx.Logger.With(log.ModuleKey, "api-server"), grpcServer)
		app.RegisterAPIRoutes(apiServer, config.API)
		if gathered != nil {
			apiServer.SetTelemetry(gathered) //nolint:staticcheck // It is what serves /metrics.
		}
		group.Go(func() error { return apiServer.Start(ctx, config) })
	}

	group.Go(func() error { return commitsOf(db).follow(ctx, serverCtx.Logger) })
	if index != nil && config.MinRetainBlocks > 0 {
		group.Go(func() error { return indexOf(index, comet.BlockStore()).follow(ctx, serverCtx.Logger) })
	}
	return group.Wait()
}

// startComet also returns the database of the index, or nil if the node keeps none of its own.
func startComet(ctx context.Context, serverCtx *server.Context, app servertypes.Application) (comet *node.Node, index cmtdb.DB, err error) {
	config := serverCtx.Config
	key, err := p2p.LoadOrGenNodeKey(config.NodeKeyFile())
	if err != nil {
		return nil, nil, err
	}
	readGenesis := func() (*cmttypes.GenesisDoc, error) {
		genesis, err := genutiltypes.AppGenesisFromFile(config.GenesisFile())
		if err != nil {
			return nil, err
		}
		return genesis.ToGenesisDoc()
	}
	openDB := func(wanted *cmtconfig.DBContext) (cmtdb.DB, error) {
		db, err := cmtconfig.DefaultDBProvider(wanted)
		if wanted.ID == "tx_index" {
			index = db
		}
		return db, err
	}
	comet, err = node.NewNodeWithContext(ctx, config,
		privval.LoadOrGenFilePV(config.PrivValidatorKeyFile(), config.PrivValidatorStateFile()), key,
		proxy.NewLocalClientCreator(server.NewCometABCIWrapper(app)), readGenesis, openDB,
		node.DefaultMetricsProvider(config.Instrumentation), serverlog.CometLoggerWrapper{Logger: serverCtx.Logger})
	if err != nil {
		return nil, nil, err
	}
	return comet, index, comet.Start()
}

// startTelemetry starts both of the SDK's kinds. It returns the metrics of the older, or nil if that is off.
//
//nolint:staticcheck // The older kind is what serves /metrics.
func startTelemetry(serverCtx *server.Context, config serverconfig.Config) (*telemetry.Metrics, error) {
	if err := telemetry.InitializeOpenTelemetry(filepath.Join(serverCtx.Config.RootDir, "config", telemetry.OtelFileName)); err != nil {
		return nil, err
	}
	if telemetry.IsOtelLoggerEnabled() {
		serverCtx.Logger = log.NewMultiLogger(serverCtx.Logger, sdkslog.NewCustomLogger(otelslog.NewLogger("")))
	}
	gathered, err := telemetry.New(config.Telemetry)
	build := version.NewInfo()
	telemetry.SetGaugeWithLabels([]string{"server", "info"}, 1,
		[]metrics.Label{{Name: "go", Value: build.GoVersion}, {Name: "version", Value: build.CosmosSdkVersion}})
	return gathered, err
}

func stopTelemetry(logger log.Logger) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	if err := telemetry.Shutdown(ctx); err != nil {
		logger.Error("telemetry did not stop", "err", err)
	}
}
