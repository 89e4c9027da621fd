// Package genesisfile reads a genesis file within limits, and checks that a chain would start from it.
package genesisfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/spf13/cobra"
)

const (
	flagMaxMiB = "max-genesis-mib"
	// DefaultMaxMiB is room for three pools of 100,000 bids as "export" prints them, or for one in an indented file.
	DefaultMaxMiB = 512
)

// AddLimitFlag gives a command the flag that Read's refusals name, and returns its value.
func AddLimitFlag(cmd *cobra.Command) (maxMiB *uint32) {
	return cmd.Flags().Uint32(flagMaxMiB, DefaultMaxMiB, "Largest genesis file to read, in MiB; the limits on its lists and values grow with it")
}

// Read returns the genesis in a file of at most maxMiB. It measures the file before it decodes any of it.
func Read(path string, maxMiB uint32) (*genutiltypes.AppGenesis, error) {
	text, err := readWithin(path, limitsFor(maxMiB))
	if err != nil {
		return nil, err
	}
	genesis := new(genutiltypes.AppGenesis)
	err = catch(func() error {
		err := json.Unmarshal(text, genesis)
		if syntax, is := errors.AsType[*json.SyntaxError](err); is {
			return fmt.Errorf("line %d: %w", 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err)
		}
		if err != nil { // It may be in CometBFT's older form, which the SDK reads too.
			genesis, err = genutiltypes.AppGenesisFromReader(bytes.NewReader(text))
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%s is not a genesis file: %w", path, err)
	}
	return genesis, nil
}

func readWithin(path string, limits limits) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > limits.size {
		return nil, fmt.Errorf("%s has %d bytes, and the limit is %d MiB; %s", path, info.Size(), limits.size>>20, wayOut)
	}
	text := bytes.NewBuffer(make([]byte, 0, info.Size()))
	if _, err := io.Copy(io.MultiWriter(&gauge{limits: limits}, text), file); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return text.Bytes(), nil
}
