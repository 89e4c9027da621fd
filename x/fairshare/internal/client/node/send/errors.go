package send

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	errorsmod "cosmossdk.io/errors"
	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
)

// ErrUnconfirmed marks a transaction that may or may not have taken effect. The error has its hash.
var ErrUnconfirmed = errors.New("the result is unknown")

// A takenError says that another transaction of the account has the sequence. If this one was signed, it cannot land.
type takenError struct{ sequence uint64 }

func (takenError) Error() string {
	return "another transaction of this account came first, and this one had no effect; run this again"
}

// A MessageError is the chain's refusal of one message.
type MessageError struct {
	Index  int
	Reason string
}

func (e MessageError) Error() string { return e.Reason }

// The SDK reports these only as text.
var (
	failedMessage = regexp.MustCompile(`(?s)^failed to execute message; message index: (\d+): (.*)`)
	wrongSequence = regexp.MustCompile(`^account sequence mismatch, expected (\d+),`)
	shortOfFunds  = regexp.MustCompile(`spendable balance (\S*) is smaller than (\S+): insufficient funds(: insufficient funds)?`)
	wrongChain    = regexp.MustCompile(`^signature verification failed; .* chain-id \((.*?)\)`)
)

func expectedSequence(text string) (expected uint64, wrong bool) {
	match := wrongSequence.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	expected, err := strconv.ParseUint(match[1], 10, 64)
	return expected, err == nil
}

func hasCode(response *sdk.TxResponse, cause *errorsmod.Error) bool {
	return response.Codespace == cause.Codespace() && response.Code == cause.ABCICode()
}

func sdkResponse(hash string, cause *errorsmod.Error, log string) *sdk.TxResponse {
	return &sdk.TxResponse{TxHash: hash, Codespace: cause.Codespace(), Code: cause.ABCICode(), RawLog: log}
}

func refusal(ctx context.Context, clientCtx client.Context, response *sdk.TxResponse) error {
	if response.RawLog == "" { // The mempool's own refusals have only a code.
		return errorsmod.ABCIError(response.Codespace, response.Code, "mempool")
	}
	return reword(ctx, clientCtx, errors.New(response.RawLog))
}

// reword adds the way out to the chain's refusal.
func reword(ctx context.Context, clientCtx client.Context, err error) error {
	text := err.Error()
	if match := failedMessage.FindStringSubmatch(text); match != nil {
		index, _ := strconv.Atoi(match[1])
		return MessageError{Index: index, Reason: nameShortfall(match[2])}
	}
	if strings.Contains(text, unknownField) {
		return fmt.Errorf("the node runs an earlier release, which lacks a field of this transaction; "+
			"write it again while the command can reach the node, or with the node's release: %w", err)
	}
	if shortOfFunds.MatchString(text) { // Outside its messages, a transaction pays nothing else.
		return errors.New("pay the fee: " + nameShortfall(text))
	}
	if match := wrongChain.FindStringSubmatch(text); match != nil && match[1] != clientCtx.ChainID {
		return fmt.Errorf("the node is on chain %.80q, and the chain id in use is %.80q; check --node and --chain-id", match[1], clientCtx.ChainID)
	}
	if before, found := strings.CutSuffix(text, sdkerrors.ErrOutOfGas.Error()); found {
		return fmt.Errorf("%s%w; raise --gas, or leave it out to have it estimated", before, sdkerrors.ErrOutOfGas)
	}
	if strings.HasSuffix(text, sdkerrors.ErrInsufficientFee.Error()) {
		if prices, _ := node.At(clientCtx, 0).GasPrices(ctx); !prices.IsZero() {
			return fmt.Errorf("%w; pass --gas-prices %s, which is this node's least", err, priceText(prices[0]))
		}
		return fmt.Errorf("%w; pass --gas-prices or --fees", err)
	}
	return err
}

// nameShortfall rewrites the bank's refusal, wherever it is in the text, to say how much is missing.
func nameShortfall(text string) string {
	match := shortOfFunds.FindStringSubmatch(text)
	if match == nil {
		return text
	}
	needed, err := sdk.ParseCoinNormalized(match[2])
	if err != nil {
		return text
	}
	held, err := sdk.ParseCoinNormalized(match[1])
	if err != nil || held.Denom != needed.Denom || !held.IsLT(needed) {
		return text
	}
	return strings.Replace(text, match[0], fmt.Sprintf(`insufficient funds: it takes %s, and the account can spend %s; have %s more sent to it with "tx bank send"`,
		needed, held, needed.Sub(held)), 1)
}

func noAccount(ctx context.Context, clientCtx client.Context) error {
	text := fmt.Sprintf(`account %s is not on the chain yet, as it has never held tokens; ask a pool's admin to "admit" it, `+
		`or anyone to send it some with "tx bank send"`, clientCtx.FromAddress)
	if prices, _ := node.At(clientCtx, 0).GasPrices(ctx); !prices.IsZero() {
		fee := sdk.NewCoin(prices[0].Denom, prices[0].Amount.MulInt64(UnestimatedGas).Ceil().TruncateInt())
		text += fmt.Sprintf("\nBesides any bond and deposit, it needs up to %s for each transaction's fee.", fee)
	}
	return errors.New(text)
}

func priceText(price sdk.DecCoin) string {
	return strings.TrimSuffix(strings.TrimRight(price.Amount.String(), "0"), ".") + price.Denom
}
