package genesisfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/cosmos/cosmos-sdk/types/module"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/plain"
)

// Check returns nil if every module accepts its part of a genesis and a chain starts from it. It fills in the defaults
// that a node would, and touches no home.
func Check(encoding app.Encoding, genesis *genutiltypes.AppGenesis) error {
	if err := validate(encoding, genesis); err != nil {
		return err
	}
	return catch(func() error { return rehearse(genesis) })
}

// CheckStart is Check for a node that is about to start. It passes whatever a chain can start from, even if a module's
// validation is stricter than that.
func CheckStart(encoding app.Encoding, genesis *genutiltypes.AppGenesis) error {
	if err := catch(func() error { return rehearse(genesis) }); err != nil {
		return cmp.Or(validate(encoding, genesis), err)
	}
	return nil
}

func validate(encoding app.Encoding, genesis *genutiltypes.AppGenesis) error {
	if err := catch(genesis.ValidateAndComplete); err != nil {
		return err
	}
	var state map[string]json.RawMessage
	if json.Unmarshal(genesis.AppState, &state) != nil {
		return errors.New("app_state is missing, or is not an object")
	}
	for _, name := range slices.Sorted(maps.Keys(encoding.Basics)) {
		basics, has := encoding.Basics[name].(module.HasGenesisBasics)
		if !has {
			continue
		}
		switch err := catch(func() error { return basics.ValidateGenesis(encoding.Codec, encoding.TxConfig, state[name]) }); {
		case err != nil && state[name] == nil:
			return fmt.Errorf("app_state.%s is missing", name)
		case err != nil:
			return fmt.Errorf("app_state.%s: %w", name, err)
		}
	}
	return nil
}

// importing finds, in a stack, the module that was reading its genesis. The modules' panics do not name it.
var importing = regexp.MustCompile(`/x/(\w+)\.AppModule\.InitGenesis\(`)

// catch runs a step, and returns its error or its panic as one short line.
func catch(step func() error) (err error) {
	defer func() {
		switch cause, found := recover(), importing.FindSubmatch(debug.Stack()); {
		case cause != nil && found != nil:
			err = fmt.Errorf("app_state.%s: %s", found[1], shorten(fmt.Sprint(cause)))
		case cause != nil:
			err = errors.New(shorten(fmt.Sprint(cause)))
		case err != nil:
			err = errors.New(shorten(err.Error()))
		}
	}()
	return step()
}

// shorten keeps both ends of a message. The SDK quotes whole records between what failed and why.
func shorten(message string) string {
	const end = 200
	message = strings.Join(strings.Fields(plain.Message(message)), " ")
	if len(message) <= 2*end {
		return message
	}
	return strings.ToValidUTF8(message[:end]+" … "+message[len(message)-end:], "")
}
