package plain

import (
	"context"
	"fmt"
	"runtime/debug"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/stretchr/testify/require"
)

// failing is an app that refuses everything in the same words.
type failing struct {
	servertypes.Application
	log string
}

func (app failing) Query(context.Context, *abci.RequestQuery) (*abci.ResponseQuery, error) {
	return &abci.ResponseQuery{Log: app.log}, nil
}

func (app failing) CheckTx(*abci.RequestCheckTx) (*abci.ResponseCheckTx, error) {
	return &abci.ResponseCheckTx{Log: app.log}, nil
}

func (app failing) FinalizeBlock(*abci.RequestFinalizeBlock) (*abci.ResponseFinalizeBlock, error) {
	return &abci.ResponseFinalizeBlock{TxResults: []*abci.ExecTxResult{{Log: app.log}}}, nil
}

func TestRepliesLoseTheirSourcePaths(t *testing.T) {
	for want, err := range map[string]error{
		"send [1 2]: too much: invalid coins": fmt.Errorf("send [1 2]: %w", sdkerrors.ErrInvalidCoins.Wrap("too much")),
		"recovered: overflow: panic":          sdkerrors.ErrPanic.Wrapf("recovered: overflow\nstack:\n%s", debug.Stack()),
	} {
		require.Contains(t, err.Error(), ".go:")
		app := App{failing{log: err.Error()}}
		query, _ := app.Query(t.Context(), nil)
		check, _ := app.CheckTx(nil)
		block, _ := app.FinalizeBlock(nil)
		require.Equal(t, []string{want, want, want}, []string{query.Log, check.Log, block.TxResults[0].Log})
	}
}
