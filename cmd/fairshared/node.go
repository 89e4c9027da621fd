package main

import (
	"errors"
	"strconv"

	"cosmossdk.io/log/v2"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/client/pruning"
	"github.com/cosmos/cosmos-sdk/client/snapshot"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	genutilcli "github.com/cosmos/cosmos-sdk/x/genutil/client/cli"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/fullnode"
	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/plain"
)

const flagMend = "mend"

// addNodeCommands adds the commands that set up, run and maintain a node.
func addNodeCommands(root *cobra.Command, encoding app.Encoding, home string) (err error) {
	root.AddCommand(
		initCommand(encoding, home),
		genesisCommand(encoding, home),
		pruning.Cmd(openApp, home),
		snapshot.Cmd(openApp),
		server.ModuleHashByHeightQuery(openApp),
	)
	server.AddCommandsWithStartCmdOptions(root, home, openApp, exportApp, server.StartCmdOptions{
		DBOpener: nodeconfig.OpenDB,
		AddFlags: func(start *cobra.Command) {
			err = alignDefaults(start, nodeconfig.Default(home))
			requireGenesis(start, encoding)
			fullnode.Adopt(start, openApp)
			localnet.AllowSupervision(start)
		},
	})
	export, _, missing := root.Find([]string{"export"})
	export.Flags().Bool(flagMend, false, "For a chain that has halted or is locked: make governance's deposits whole and reset parameters that are out of bounds")
	return errors.Join(err, missing)
}

// initCommand is the SDK's, whose genesis has no limit on a block's gas, with the chain's limits.
func initCommand(encoding app.Encoding, home string) *cobra.Command {
	cmd := genutilcli.InitCmd(encoding.Basics, home)
	cmd.PostRunE = func(cmd *cobra.Command, _ []string) error {
		path := server.GetServerContextFromCmd(cmd).Config.GenesisFile()
		genesis, err := genutiltypes.AppGenesisFromFile(path)
		if err != nil {
			return err
		}
		genesis.Consensus.Params.Block = app.DefaultConsensusParams().Block
		return genesis.SaveAs(path)
	}
	return cmd
}

// alignDefaults gives the flags of start the chain's defaults, which hold for any setting that the files leave out.
func alignDefaults(start *cobra.Command, defaults nodeconfig.Config) error {
	for name, value := range map[string]string{
		"p2p.laddr":              defaults.Comet.P2P.ListenAddress,
		"grpc.address":           defaults.App.GRPC.Address,
		server.FlagAPIAddress:    defaults.App.API.Address,
		server.FlagQueryGasLimit: strconv.FormatUint(defaults.App.QueryGasLimit, 10),
	} {
		flag := start.Flag(name)
		flag.DefValue = value
		if err := flag.Value.Set(value); err != nil {
			return err
		}
	}
	return nil
}

// openApp ends the process if it fails, because the SDK gives it no way to return an error.
func openApp(logger log.Logger, db dbm.DB, settings servertypes.AppOptions) servertypes.Application {
	opened, err := app.New(logger, db, settings, server.DefaultBaseappOptions(settings)...)
	if err != nil {
		fail(err)
	}
	return plain.App{Application: opened}
}

func exportApp(logger log.Logger, db dbm.DB, height int64, forZeroHeight bool, keepValidators []string,
	settings servertypes.AppOptions, modules []string,
) (servertypes.ExportedApp, error) {
	opened, err := app.New(logger, db, settings, server.DefaultBaseappOptions(settings)...)
	if err != nil {
		return servertypes.ExportedApp{}, err
	}
	if height == -1 {
		height = opened.LastBlockHeight()
	}
	export := opened.ExportAt
	if mend, _ := settings.Get(flagMend).(bool); mend {
		export = opened.ExportMended
	}
	exported, err := export(height, forZeroHeight, keepValidators, modules)
	return exported, errors.Join(err, opened.Close())
}
