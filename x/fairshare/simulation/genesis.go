package simulation

import (
	"fmt"

	"github.com/cosmos/cosmos-sdk/testutil/simsx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// RandomizedGenState writes random parameters, and a few pools with offers in them. Their bonds are zero, as
// the bank's random genesis gives the module account nothing.
func RandomizedGenState(state *module.SimulationState) {
	r := simsx.NewXRand(state.Rand)
	genesis := types.GenesisState{Params: randomParams(r, state.BondDenom)}
	noBond := sdk.NewInt64Coin(state.BondDenom, 0)
	for i := range 1 + r.Intn(3) {
		pool := randomPool(r, genesis.Params, fmt.Sprint("pool-", i), simsx.OneOf(r, state.Accounts).AddressBech32)
		pool.Creator, pool.Bond = pool.Admin, noBond
		pool.Status, pool.NextRoundAt = types.POOL_STATUS_ACTIVE, &state.GenTimestamp

		var offers []types.Offer
		for node := range r.Intn(namesPerAccount + 1) {
			pool.Sequence++
			offers = append(offers, types.Offer{
				Pool:     pool.Name,
				Provider: pool.Admin,
				Name:     fmt.Sprint("node-", node),
				Sequence: pool.Sequence,
				Capacity: randomCapacity(r, pool),
				Labels:   randomLabels(r, pool),
				Bond:     noBond,
			})
		}
		genesis.Pools = append(genesis.Pools, types.GenesisPool{Pool: pool, Offers: offers})
	}
	state.GenState[types.ModuleName] = state.Cdc.MustMarshalJSON(&genesis)
}
