package agent

import (
	"context"
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
)

func (a *Agent) signer() string { return a.Client.FromAddress.String() }

// signable wraps an account's message for the agent's key, unless that is the account's own.
func (a *Agent) signable(account string, msg sdk.Msg) sdk.Msg {
	if account == a.signer() {
		return msg
	}
	return new(authz.NewMsgExec(a.Client.FromAddress, []sdk.Msg{msg}))
}

// commit sends messages that were derived from a snapshot, and reports the range of them in each transaction. All
// that the agent sends sets a value, so a message does no harm if it lands twice. A send.MessageError has its index
// in msgs.
func (a *Agent) commit(ctx context.Context, s Snapshot, msgs []sdk.Msg, report func(hash string, from, to int)) error {
	done := 0
	return a.Sender.Try(ctx, func(attempt *send.Attempt) error {
		series, err := attempt.Series(ctx)
		if err != nil {
			return err
		}
		if attempt.Node.Height() < s.Height {
			return fmt.Errorf("the node lags: it is at block %d, and block %d was seen before", attempt.Node.Height(), s.Height)
		}
		skipped := done
		err = series.Commit(ctx, msgs[done:], func(response *sdk.TxResponse, count int) {
			report(response.TxHash, done, done+count)
			done += count
		})
		if refused, is := errors.AsType[send.MessageError](err); is {
			refused.Index += skipped
			return refused
		}
		return err
	})
}
