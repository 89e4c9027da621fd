package round

import (
	"bytes"
	"math/big"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// gate decides who takes part.
type gate struct {
	book  *state.Book
	admin sdk.AccAddress
	now   time.Time
}

func (g gate) admission(account sdk.AccAddress) types.Member {
	var member types.Member
	if i, found := state.Search(g.book.Members, state.Ref{Account: account}); found {
		member = g.book.Members[i].Value
	}
	return g.book.Pool.Admission(member, bytes.Equal(account, g.admin))
}

func (g gate) hosts(offer *state.Entry[state.Offer]) bool {
	return g.book.Pool.Status == types.POOL_STATUS_ACTIVE &&
		!state.Due(offer.Value.ExpiresAt, g.now) &&
		g.admission(offer.Account).Provider
}

// sitsOut returns why a bid takes no part, or LIMIT_UNSPECIFIED if it does.
func (g gate) sitsOut(bid *state.Bid, paid math.Int, admitted bool) types.Limit {
	switch {
	case !covers(bid, paid.BigIntMut()):
		return types.LIMIT_DEPOSIT
	case state.Due(bid.ExpiresAt, g.now):
		return types.LIMIT_EXPIRED
	case g.book.Pool.Status != types.POOL_STATUS_ACTIVE:
		return types.LIMIT_POOL_STOPPED
	case !admitted:
		return types.LIMIT_NOT_ADMITTED
	case bid.Demand != nil && bid.Demand.Tasks < max(1, bid.MinTasks):
		return types.LIMIT_DEMAND
	default:
		return types.LIMIT_UNSPECIFIED
	}
}

// covers reports whether a bid that has paid so much still holds its spend. Everyday amounts allocate nothing.
func covers(bid *state.Bid, paid *big.Int) bool {
	funded, spend := bid.Funded.BigIntMut(), bid.Spend.BigIntMut()
	if funded.IsInt64() && paid.IsInt64() && spend.IsInt64() {
		return funded.Int64()-paid.Int64() >= spend.Int64()
	}
	return new(big.Int).Sub(funded, paid).Cmp(spend) >= 0
}
