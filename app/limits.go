package app

import (
	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

const (
	maxBlockGas   = 100_000_000
	maxBlockBytes = 8 << 20
)

// DefaultConsensusParams are CometBFT's defaults with a bound on the gas and size of a block.
func DefaultConsensusParams() *cmttypes.ConsensusParams {
	params := cmttypes.DefaultConsensusParams()
	params.Block = cmttypes.BlockParams{MaxGas: maxBlockGas, MaxBytes: maxBlockBytes}
	return params
}

// enforceBlockGas votes against a block whose transactions ask for more gas than a block may have. The SDK leaves
// that limit to the proposer's good will, and its block gas meter cannot run beside Block-STM.
func enforceBlockGas(decode sdk.TxDecoder) sdk.ProcessProposalHandler {
	return func(ctx sdk.Context, req *abci.RequestProcessProposal) (*abci.ResponseProcessProposal, error) {
		status := abci.ResponseProcessProposal_ACCEPT
		if limit := ctx.ConsensusParams().Block.GetMaxGas(); limit > 0 && !fitsGas(decode, req.Txs, uint64(limit)) {
			status = abci.ResponseProcessProposal_REJECT
		}
		return &abci.ResponseProcessProposal{Status: status}, nil
	}
}

func fitsGas(decode sdk.TxDecoder, txs [][]byte, gas uint64) bool {
	for _, encoded := range txs {
		decoded, err := decode(encoded)
		if err != nil {
			continue // It will fail before it uses any.
		}
		if tx, ok := decoded.(sdk.FeeTx); ok {
			if tx.GetGas() > gas {
				return false
			}
			gas -= tx.GetGas()
		}
	}
	return true
}
