package fairshare

import (
	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	"github.com/cosmos/cosmos-sdk/types/module"
	simtypes "github.com/cosmos/cosmos-sdk/types/simulation"

	"github.com/fairshare-chain/fairshare/x/fairshare/keeper"
	"github.com/fairshare-chain/fairshare/x/fairshare/simulation"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var (
	_ module.AppModuleSimulation   = AppModule{}
	_ simsx.HasProposalMsgsX       = AppModule{}
	_ simsx.HasWeightedOperationsX = AppModule{}
)

// GenerateGenesisState implements module.AppModuleSimulation.
func (AppModule) GenerateGenesisState(state *module.SimulationState) {
	simulation.RandomizedGenState(state)
}

// RegisterStoreDecoder implements module.AppModuleSimulation.
func (am AppModule) RegisterStoreDecoder(decoders simtypes.StoreDecoderRegistry) {
	decoders[types.StoreKey] = simtypes.NewStoreDecoderFuncFromCollectionsSchema(am.keeper.Schema())
}

// WeightedOperations implements module.AppModuleSimulation. It is for the SDK's older runner, and returns none:
// testutil/simsx calls WeightedOperationsX in its place.
func (AppModule) WeightedOperations(module.SimulationState) []simtypes.WeightedOperation { return nil }

// WeightedOperationsX implements simsx.HasWeightedOperationsX.
func (am AppModule) WeightedOperationsX(weights simsx.WeightSource, registry simsx.Registry) {
	simulation.AddOperations(keeper.NewQueryServer(am.keeper), weights, registry)
}

// ProposalMsgsX implements simsx.HasProposalMsgsX.
func (am AppModule) ProposalMsgsX(weights simsx.WeightSource, registry simsx.Registry) {
	simulation.AddProposals(keeper.NewQueryServer(am.keeper), weights, registry)
}
