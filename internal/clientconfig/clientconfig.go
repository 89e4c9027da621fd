// Package clientconfig reads and writes client.toml, which says what chain a home's commands go to.
package clientconfig

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/cosmos/cosmos-sdk/client"
	sdkconfig "github.com/cosmos/cosmos-sdk/client/config"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/google/renameio/v2"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

func pathIn(home string) string { return filepath.Join(home, "config", "client.toml") }

// Read is the SDK's reading of client.toml and the environment. The node may also be a bare host and port, and
// gas-prices holds for a command that is given no fee.
func Read(clientCtx client.Context, flagSet *pflag.FlagSet) (client.Context, error) {
	settings := clientCtx.Viper
	if err := load(settings, clientCtx.HomeDir); err != nil {
		return clientCtx, err
	}
	if node := settings.GetString(flags.FlagNode); node != "" {
		settings.Set(flags.FlagNode, nodeURL(node))
	}
	if flagSet.Lookup(flags.FlagGasPrices) != nil && !flagSet.Changed(flags.FlagGasPrices) {
		if flagSet.Changed(flags.FlagFees) || settings.GetString(flags.FlagFees) != "" {
			settings.Set(flags.FlagGasPrices, "")
		}
		prices := settings.GetString(flags.FlagGasPrices)
		if _, err := sdk.ParseDecCoins(prices); err != nil { // The SDK would panic.
			return clientCtx, fmt.Errorf("gas-prices is %.80q in %s or the environment; give prices such as 0.025stake", prices, pathIn(clientCtx.HomeDir))
		}
	}
	return sdkconfig.ReadFromClientConfig(clientCtx)
}

// load reads a home's file, if it has one.
func load(settings *viper.Viper, home string) error {
	settings.SetConfigFile(pathIn(home))
	if err := settings.ReadInConfig(); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("read %s: %w", pathIn(home), err)
	}
	return nil
}

// A setting is a line of the file. Its value is printable ASCII, which Go and TOML quote alike.
type setting struct{ key, value string }

// save changes some settings in a home's file, and keeps its other lines.
func save(home string, settings []setting) error {
	path := pathIn(home)
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, s := range settings {
		line := fmt.Appendf(nil, "%s = %q", s.key, s.value)
		if old := regexp.MustCompile(`(?m)^[ \t]*` + s.key + `[ \t]*=.*$`); old.Match(text) {
			text = old.ReplaceAllLiteral(text, line)
			continue
		}
		if len(text) > 0 && text[len(text)-1] != '\n' {
			text = append(text, '\n')
		}
		text = append(append(text, line...), '\n')
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return renameio.WriteFile(path, text, 0o600)
}
