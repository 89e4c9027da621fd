// Package nodeconfig holds a node's default settings, and reads and writes config.toml and app.toml.
package nodeconfig

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	cmtconfig "github.com/cometbft/cometbft/config"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/viper"
)

const (
	// queryGas lets one query do the work of a whole block. The SDK's default is no limit.
	queryGas = 100_000_000
	// cachedNodes is for each store. One that changes in every block fills its cache with tree nodes of old states.
	cachedNodes = 25_000
	// keptBlocks outlasts the 21 days of unbonding at a block a second. It must outlast the age of evidence too, as
	// CometBFT never comes back for the header of a block that it pruned sooner.
	keptBlocks = 2_000_000
	// snapshotInterval lets newcomers join once no node has the first blocks.
	snapshotInterval = 10_000
)

// Config is the settings of one node.
type Config struct {
	Comet *cmtconfig.Config
	App   *serverconfig.Config
}

// Default returns settings under which a node listens on loopback alone, with no profiler, and with bounds on
// its queries, memory and disk.
func Default(home string) Config {
	comet := cmtconfig.DefaultConfig().SetRoot(home)
	comet.P2P.ListenAddress = "tcp://127.0.0.1:26656"
	comet.Instrumentation.PrometheusListenAddr = "127.0.0.1:26660"

	app := serverconfig.DefaultConfig()
	app.IAVLCacheSize = cachedNodes
	app.MinRetainBlocks = keptBlocks
	app.StateSync.SnapshotInterval = snapshotInterval
	app.MinGasPrices = "0" + sdk.DefaultBondDenom
	app.QueryGasLimit = queryGas
	app.API.Address = "tcp://127.0.0.1:1317"
	app.GRPC.Address = "127.0.0.1:9090"
	return Config{Comet: comet, App: app}
}

// Read returns the settings in a home.
func Read(home string) (Config, error) {
	c := Default(home)
	settings := viper.New()
	for _, file := range c.files() {
		settings.SetConfigFile(file.path)
		if err := settings.MergeInConfig(); err != nil {
			return Config{}, fmt.Errorf("read %s: %w", file.path, err)
		}
	}
	return c, errors.Join(settings.Unmarshal(c.Comet), settings.Unmarshal(c.App))
}

// Write replaces the home's files.
func (c Config) Write() error {
	for _, file := range c.files() {
		if err := os.Remove(file.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return c.WriteMissing()
}

// WriteMissing writes the files that the home lacks. Left to itself, the SDK would turn the profiler on in them.
func (c Config) WriteMissing() error {
	for _, folder := range []string{cmtconfig.DefaultConfigDir, cmtconfig.DefaultDataDir} {
		if err := os.MkdirAll(filepath.Join(c.Comet.RootDir, folder), 0o700); err != nil {
			return err
		}
	}
	for _, file := range c.files() {
		if _, err := os.Stat(file.path); errors.Is(err, fs.ErrNotExist) {
			file.write(file.path)
		}
	}
	return nil
}

type file struct {
	path  string
	write func(path string)
}

func (c Config) files() []file {
	folder := filepath.Join(c.Comet.RootDir, cmtconfig.DefaultConfigDir)
	return []file{
		{filepath.Join(folder, "config.toml"), func(path string) { cmtconfig.WriteConfigFile(path, c.Comet) }},
		{filepath.Join(folder, "app.toml"), func(path string) { serverconfig.WriteConfigFile(path, c.App) }},
	}
}
