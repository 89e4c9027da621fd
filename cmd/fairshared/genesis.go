package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	genutilcli "github.com/cosmos/cosmos-sdk/x/genutil/client/cli"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/genesisfile"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
)

// genesisCommand is the SDK's, with a validate that passes only what start accepts.
func genesisCommand(encoding app.Encoding, home string) *cobra.Command {
	cmd, validate := genutilcli.Commands(encoding.TxConfig, encoding.Basics, home), validateCommand(encoding)
	cmd.RemoveCommand(slices.DeleteFunc(slices.Clone(cmd.Commands()), func(c *cobra.Command) bool { return c.Name() != validate.Name() })...)
	cmd.AddCommand(validate)
	return cmd
}

func validateCommand(encoding app.Encoding) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "validate [FILE]",
		Aliases: []string{"validate-genesis"},
		Short:   "Check that a chain starts from a genesis file, by default the home's",
		Long: `Check that a chain starts from a genesis file, by default the home's.

Each module checks its part. The chain then starts in memory and makes two blocks. Nothing is written to the home.`,
		Args:             cobra.MaximumNArgs(1),
		PersistentPreRun: func(*cobra.Command, []string) {}, // The root's would write the files that the home lacks.
	}
	maxMiB := genesisfile.AddLimitFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path, err := genesisPath(cmd, args)
		if err != nil {
			return err
		}
		genesis, err := genesisfile.Read(path, *maxMiB)
		if err != nil {
			return err
		}
		if err := genesisfile.Check(encoding, genesis); err != nil {
			return cannotStart(path, err)
		}
		cmd.Printf("File at %s is a valid genesis file\n", path)
		return nil
	}
	return cmd
}

func genesisPath(cmd *cobra.Command, args []string) (string, error) {
	if len(args) > 0 {
		return args[0], nil
	}
	home := cmd.Flag(flags.FlagHome).Value.String()
	config, err := nodeconfig.Read(home)
	if errors.Is(err, fs.ErrNotExist) {
		config, err = nodeconfig.Default(home), nil
	}
	if err != nil {
		return "", err
	}
	return config.Comet.GenesisFile(), nil
}

// requireGenesis has start check the genesis before it makes a first block of it. CometBFT keeps the first genesis
// that it reads, so a bad one would outlive the mending of its file.
func requireGenesis(start *cobra.Command, encoding app.Encoding) {
	maxMiB := genesisfile.AddLimitFlag(start)
	start.PreRunE = func(cmd *cobra.Command, _ []string) error {
		serverCtx := server.GetServerContextFromCmd(cmd)
		path := serverCtx.Config.GenesisFile()
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf(`there is no %s; check --home, set a node up with "fairshared init", or run "fairshared localnet"`, path)
		}
		if begun, err := hasState(serverCtx); err != nil || begun || serverCtx.Config.StateSync.Enable {
			return err
		}
		genesis, err := genesisfile.Read(path, *maxMiB)
		if err != nil {
			return err
		}
		if err := genesisfile.CheckStart(encoding, genesis); err != nil {
			return cannotStart(path, err)
		}
		return nil
	}
}

func hasState(serverCtx *server.Context) (bool, error) {
	db, err := nodeconfig.OpenDB(serverCtx.Config.RootDir, server.GetAppDBBackend(serverCtx.Viper))
	if err != nil {
		return false, err
	}
	height := rootmulti.GetLatestVersion(db)
	return height > 0, db.Close()
}

func cannotStart(path string, err error) error {
	return fmt.Errorf("no chain can start from %s: %w", path, err)
}
