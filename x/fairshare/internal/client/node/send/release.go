package send

import (
	"context"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
)

// probeTimeout is short, since a transaction that is only generated needs no node.
const probeTimeout = 5 * time.Second

// unknownField is in the SDK's refusal to decode a message with a field from a later release.
const unknownField = "errUnknownField"

// TooNew reports whether the node says that a message has a field which its release lacks. The node is given the
// message unsigned, and so decodes it and runs nothing.
func TooNew(ctx context.Context, clientCtx client.Context, msg sdk.Msg) bool {
	builder := clientCtx.TxConfig.NewTxBuilder()
	if builder.SetMsgs(msg) != nil {
		return false
	}
	encoded, err := clientCtx.TxConfig.TxEncoder()(builder.GetTx())
	if err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	_, err = txtypes.NewServiceClient(node.Conn{Context: clientCtx}).Simulate(ctx, &txtypes.SimulateRequest{TxBytes: encoded})
	return err != nil && strings.Contains(err.Error(), unknownField)
}
