// Package types holds the messages, queries, events, errors and parameters of x/fairshare.
package types

const (
	// ModuleName names the module and its account.
	ModuleName = "fairshare"
	// StoreKey names the module's store.
	StoreKey = ModuleName
	// ConsensusVersion rises with every change to the store's format or to a consensus result.
	ConsensusVersion = 3
)
