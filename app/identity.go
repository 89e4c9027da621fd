package app

import (
	"os"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

const (
	// Name is the chain's name.
	Name = "fairshare"
	// Bech32Prefix begins every account address.
	Bech32Prefix = "fair"
	// LocalChainID is the id of every chain that "fairshared localnet" runs.
	LocalChainID = "fairshare-local"
)

func init() {
	// Left to itself, the SDK finds its address settings by host name and executable path on every use. Renaming
	// either under a running node would bring back the prefix "cosmos", and with it a different app hash.
	if os.Getenv(sdk.EnvConfigScope) == "" {
		if err := os.Setenv(sdk.EnvConfigScope, Name); err != nil {
			panic(err)
		}
	}

	const (
		validator = Bech32Prefix + sdk.PrefixValidator + sdk.PrefixOperator
		consensus = Bech32Prefix + sdk.PrefixValidator + sdk.PrefixConsensus
	)
	config := sdk.GetConfig()
	config.SetBech32PrefixForAccount(Bech32Prefix, Bech32Prefix+sdk.PrefixPublic)
	config.SetBech32PrefixForValidator(validator, validator+sdk.PrefixPublic)
	config.SetBech32PrefixForConsensusNode(consensus, consensus+sdk.PrefixPublic)
}
