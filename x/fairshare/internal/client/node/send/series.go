package send

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	"github.com/cosmos/gogoproto/proto"
)

const (
	// An estimate travels as hex, and a node takes requests of up to 1 MB.
	maxTxBytes = 450_000
	// unboundedGas stands in for the limit of a chain that has none.
	unboundedGas = 100_000_000
)

// A Series sends many messages in as few transactions as fit a block, or the --gas given.
type Series struct {
	attempt *Attempt
	maxGas  uint64
}

// Series starts a series at the attempt's sequence.
func (a *Attempt) Series(ctx context.Context) (*Series, error) {
	if a.factory.Unordered() {
		return nil, errors.New("only an account's sequence keeps many messages from being applied twice; leave out --unordered")
	}
	if err := a.readAccount(ctx); err != nil {
		return nil, err
	}
	reply, err := consensustypes.NewQueryClient(a.Node).Params(ctx, &consensustypes.QueryParamsRequest{})
	if err != nil {
		return nil, err
	}
	blockGas := cmp.Or(uint64(max(reply.GetParams().GetBlock().GetMaxGas(), 0)), unboundedGas)
	return &Series{attempt: a, maxGas: min(blockGas, cmp.Or(a.sender.givenGas, blockGas))}, nil
}

// Generate passes each transaction, unsigned, to visit.
func (s *Series) Generate(ctx context.Context, msgs []sdk.Msg, visit func(Tx) error) error {
	return s.split(ctx, msgs, func(t Tx, count int) (int, error) { return count, visit(t) })
}

// Commit sends the messages, each transaction once the one before is in a block, and reports each.
func (s *Series) Commit(ctx context.Context, msgs []sdk.Msg, report func(response *sdk.TxResponse, count int)) error {
	retried := false
	return s.split(ctx, msgs, func(t Tx, count int) (int, error) {
		response, err := t.Commit(ctx)
		if response != nil && response.Height > 0 {
			s.attempt.factory = s.attempt.factory.WithSequence(t.factory.Sequence() + 1)
		}
		// A round that came after the estimate can add to every message's gas. The next estimate sees it.
		if errors.Is(err, sdkerrors.ErrOutOfGas) && !retried {
			retried = true
			return 0, nil
		}
		if err == nil {
			report(response, count)
		}
		return count, err
	})
}

// split fills transactions until use has taken all the messages. A MessageError has its index in msgs.
func (s *Series) split(ctx context.Context, msgs []sdk.Msg, use func(t Tx, count int) (taken int, err error)) error {
	for done, tried := 0, len(msgs); done < len(msgs); {
		t, count, err := s.fill(ctx, msgs[done:min(len(msgs), done+tried)])
		if err == nil {
			tried = s.scale(count, t.Gas())
			count, err = use(t, count)
		}
		if refused, is := errors.AsType[MessageError](err); is {
			return MessageError{Index: done + refused.Index, Reason: err.Error()}
		}
		if err != nil {
			return err
		}
		done += count
	}
	return nil
}

// fill returns a transaction of the first messages, as many as fit.
func (s *Series) fill(ctx context.Context, msgs []sdk.Msg) (Tx, int, error) {
	count := 0
	for size := 0; count < len(msgs); count++ {
		if size += proto.Size(msgs[count]) + len(sdk.MsgTypeURL(msgs[count])) + 8; size > maxTxBytes {
			break
		}
	}
	for {
		factory, err := s.attempt.estimate(ctx, msgs[:count])
		switch {
		case err != nil:
			return Tx{}, 0, err
		case factory.Gas() <= s.maxGas:
			t, err := s.attempt.buildEstimated(ctx, factory, msgs[:count])
			return t, count, err
		case count == 1:
			return Tx{}, 0, fmt.Errorf("one message needs %d gas, and a transaction may have %d; raise --gas", factory.Gas(), s.maxGas)
		}
		count = min(count-1, s.scale(count, factory.Gas()))
	}
}

// scale returns how many messages should fit, if count of them take that gas.
func (s *Series) scale(count int, gas uint64) int {
	return int(max(1, min(maxTxBytes, float64(count)*float64(s.maxGas)/float64(max(gas, 1)))))
}
