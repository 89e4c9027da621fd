package app

import (
	"fmt"

	"cosmossdk.io/core/appmodule"
	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
)

// Encoding is what a client needs to know of the chain's types and modules. It holds no state.
type Encoding struct {
	Codec    codec.Codec
	Amino    *codec.LegacyAmino
	TxConfig client.TxConfig
	Basics   module.BasicManager
	Modules  map[string]appmodule.AppModule
}

// NewEncoding wires the modules without opening a database.
func NewEncoding() (Encoding, error) {
	var e Encoding
	err := depinject.Inject(depinject.Configs(wiring(), depinject.Supply(log.NewNopLogger())),
		&e.Codec, &e.Amino, &e.TxConfig, &e.Basics, &e.Modules)
	if err != nil {
		return Encoding{}, fmt.Errorf("wire the modules: %w", err)
	}
	return e, nil
}

// ClientContext returns a context that can encode and sign. It has no node, chain id or keyring yet.
func (e Encoding) ClientContext() client.Context {
	return client.Context{}.
		WithCodec(e.Codec).
		WithInterfaceRegistry(e.Codec.InterfaceRegistry()).
		WithLegacyAmino(e.Amino).
		WithTxConfig(e.TxConfig).
		WithAccountRetriever(authtypes.AccountRetriever{})
}
