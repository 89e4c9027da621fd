// Package localnet sets up and runs a chain whose nodes are all on this machine, as processes on loopback.
package localnet

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/crypto/hd"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"

	"github.com/fairshare-chain/fairshare/app"
	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
)

const (
	// ChainID is the id of every local chain.
	ChainID = app.LocalChainID

	balance = 1e15
	// signingWindow lets a validator be down for hours unpunished. At this chain's pace the default allows seconds.
	signingWindow = 100_000
)

// Spec describes a new chain.
type Spec struct {
	Validators int
	// FreePorts has the nodes listen on ports that are free now, in place of the usual ones.
	FreePorts    bool
	VotingPeriod time.Duration
	// Accounts are funded as well as provider, alice, bob and the validators' operators.
	Accounts []string
	// Genesis, if set, edits the modules' genesis.
	Genesis func(cdc codec.Codec, state devgenesis.State)
	// Configure, if set, edits the settings of each validator. They count from 0.
	Configure func(validator int, config nodeconfig.Config)
}

// Key returns the key of a named account. It follows from the name, so it is the same on every local chain and
// no secret.
func Key(name string) *secp256k1.PrivKey {
	return secp256k1.GenPrivKeyFromSecret([]byte(ChainID + "/" + name))
}

// Address returns the address of a named account.
func Address(name string) sdk.AccAddress { return sdk.AccAddress(Key(name).PubKey().Address()) }

// Create writes a chain's files. The first validator's home is home itself, which also holds the keyring.
func Create(home string, encoding app.Encoding, spec Spec) error {
	chain := devgenesis.Spec{ChainID: ChainID, VotingPeriod: spec.VotingPeriod}
	names := append([]string{"provider", "alice", "bob"}, spec.Accounts...)
	configs, peers := make([]nodeconfig.Config, spec.Validators), make([]string, spec.Validators)
	for i := range configs {
		config, err := Settings(validatorHome(home, i), i, spec.FreePorts)
		if err != nil {
			return err
		}
		if err := config.WriteMissing(); err != nil {
			return err
		}
		id, consensusKey, err := genutil.InitializeNodeValidatorFiles(config.Comet)
		if err != nil {
			return err
		}
		name := validatorName(i)
		configs[i], peers[i], names = config, id+"@"+hostPort(config.Comet.P2P.ListenAddress), append(names, name)
		chain.Validators = append(chain.Validators, devgenesis.Validator{Name: name, Operator: Key(name), Consensus: consensusKey})
	}

	coins := sdk.NewCoins(sdk.NewInt64Coin(sdk.DefaultBondDenom, balance), sdk.NewInt64Coin(devgenesis.WeightDenom, balance))
	for _, name := range names {
		chain.Balances = append(chain.Balances, banktypes.Balance{Address: Address(name).String(), Coins: coins})
	}
	genesis, err := spec.genesis(encoding, chain)
	if err != nil {
		return err
	}
	if err := importKeys(home, encoding.Codec, names); err != nil {
		return err
	}

	// The first validator's genesis is written last, as it is what marks the chain as set up.
	for i, config := range slices.Backward(configs) {
		config.Comet.P2P.PersistentPeers = strings.Join(slices.Concat(peers[:i], peers[i+1:]), ",")
		if spec.Configure != nil {
			spec.Configure(i, config)
		}
		if err := WriteNode(config, genesis); err != nil {
			return err
		}
	}
	return nil
}

// WriteNode writes a node's settings, a client.toml that leads to it, and its genesis.
func WriteNode(config nodeconfig.Config, genesis *genutiltypes.AppGenesis) error {
	if err := config.Write(); err != nil {
		return err
	}
	client := fmt.Sprintf("chain-id = %q\nkeyring-backend = %q\nnode = %q\noutput = \"text\"\nbroadcast-mode = \"sync\"\n",
		genesis.ChainID, keyring.BackendTest, config.Comet.RPC.ListenAddress)
	if err := os.WriteFile(filepath.Join(config.Comet.RootDir, "config", "client.toml"), []byte(client), 0o600); err != nil {
		return err
	}
	return genesis.SaveAs(config.Comet.GenesisFile())
}

func validatorName(i int) string { return fmt.Sprint("validator-", i+1) }

func validatorHome(home string, i int) string {
	if i == 0 {
		return home
	}
	return filepath.Join(home, validatorName(i))
}

func (s Spec) genesis(encoding app.Encoding, chain devgenesis.Spec) (*genutiltypes.AppGenesis, error) {
	state := encoding.Basics.DefaultGenesis(encoding.Codec)
	if err := chain.Apply(encoding.Codec, encoding.TxConfig, state); err != nil {
		return nil, err
	}
	slashing := slashingtypes.DefaultGenesisState()
	slashing.Params.SignedBlocksWindow = signingWindow
	state[slashingtypes.ModuleName] = encoding.Codec.MustMarshalJSON(slashing)
	bank := banktypes.GetGenesisStateFromAppState(encoding.Codec, state)
	bank.DenomMetadata = denoms()
	state[banktypes.ModuleName] = encoding.Codec.MustMarshalJSON(bank)
	if s.Genesis != nil {
		s.Genesis(encoding.Codec, state)
	}

	encoded, err := json.Marshal(state)
	if err != nil {
		return nil, err
	}
	genesis := genutiltypes.NewAppGenesisWithVersion(ChainID, encoded)
	genesis.Consensus.Params = app.DefaultConsensusParams()
	return genesis, genesis.ValidateAndComplete()
}

// denoms describes the chain's tokens to wallets and explorers.
func denoms() []banktypes.Metadata {
	return []banktypes.Metadata{{
		Name: "Stake", Symbol: "STAKE", Description: "Pays bonds and fees, and secures the chain",
		Base: sdk.DefaultBondDenom, Display: sdk.DefaultBondDenom,
		DenomUnits: []*banktypes.DenomUnit{{Denom: sdk.DefaultBondDenom}},
	}, {
		Name: "Weight", Symbol: "WEIGHT", Description: "Pays for tasks",
		Base: devgenesis.WeightDenom, Display: "weight",
		DenomUnits: []*banktypes.DenomUnit{{Denom: devgenesis.WeightDenom}, {Denom: "weight", Exponent: 6}},
	}}
}

func importKeys(home string, cdc codec.Codec, names []string) error {
	keys, err := keyring.New(sdk.KeyringServiceName(), keyring.BackendTest, home, nil, cdc)
	if err != nil {
		return err
	}
	for _, name := range names {
		if _, err := keys.KeyByAddress(Address(name)); err == nil {
			continue // An earlier attempt got this far.
		}
		if err := keys.ImportPrivKeyHex(name, hex.EncodeToString(Key(name).Bytes()), string(hd.Secp256k1Type)); err != nil {
			return fmt.Errorf("add %s to the test keyring in %s: %w; use another home", name, home, err)
		}
	}
	return nil
}
