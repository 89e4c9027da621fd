package terms

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Weigh returns the terms with the weight and spend that the pool's weighting takes:
//
//	auction               weight "100uweight"
//	auction-per-resource  weight "cpu=3uweight,memory=1uweight"
//	assigned              weight "2" (1 if empty) and spend "50uweight" (0 if empty and nothing has a reserve price)
//
// The result is valid in the pool.
func (r Reader) Weigh(terms types.BidTerms, weight, spend string) (types.BidTerms, error) {
	var err error
	switch pool := r.Pool; {
	case !pool.IsAuction():
		err = r.weighAssigned(&terms, cmp.Or(weight, "1"), spend)
	case spend != "":
		err = fmt.Errorf("pool %s is an auction, where the weight is the spend; leave out the spend", pool.Name)
	case pool.BidsPerResource():
		err = r.weighPerResource(&terms, weight)
	case weight == "" || strings.Contains(weight, "="):
		err = fmt.Errorf("pool %s takes one weight a bid, the tokens bid per round; give one such as %s%s",
			pool.Name, pool.WeightUnit.MulRaw(100), pool.Denom)
	default:
		terms.Spend, err = r.Payment("the weight", weight)
	}
	if err != nil {
		return terms, err
	}
	return terms, r.Pool.ValidateBid(terms)
}

func (r Reader) weighAssigned(terms *types.BidTerms, weight, spend string) (err error) {
	if terms.Weight, err = strconv.ParseUint(weight, 10, 64); err != nil {
		return fmt.Errorf("the weight is %.80q; pool %s has assigned weights, so give a plain number such as 1, "+
			"and the most to pay per round as the spend", weight, r.Pool.Name)
	}
	if spend != "" {
		terms.Spend, err = r.Payment("the spend", spend)
		return err
	}
	for _, reserve := range r.Pool.Settings.ReservePrices {
		uses := func(a types.Amount) bool { return a.Resource == reserve.Resource }
		if reserve.Price.IsPositive() && slices.ContainsFunc(terms.Task, uses) {
			return fmt.Errorf("%s has a reserve price in pool %s; give a spend, the most to pay per round, such as 100%s",
				reserve.Resource, r.Pool.Name, r.Pool.Denom)
		}
	}
	terms.Spend = sdk.NewInt64Coin(r.Pool.Denom, 0)
	return nil
}

func (r Reader) weighPerResource(terms *types.BidTerms, weights string) error {
	if !strings.Contains(weights, "=") {
		example := quantity.Join(terms.Task, func(a types.Amount) string {
			return fmt.Sprintf("%s=%s%s", a.Resource, r.Pool.WeightUnit.MulRaw(10), r.Pool.Denom)
		})
		return fmt.Errorf("pool %s takes a weight for each resource that the task uses, such as %s", r.Pool.Name, example)
	}
	entries, err := quantity.SplitList(weights)
	if err != nil {
		return err
	}
	terms.Spend, terms.ResourceSpends = sdk.NewInt64Coin(r.Pool.Denom, 0), nil
	// In the order in which the chain reports them, so that equal terms compare equal.
	slices.SortStableFunc(entries, func(a, b quantity.Entry) int { return r.position(a.Resource) - r.position(b.Resource) })
	for _, entry := range entries {
		coin, err := r.Payment("the weight for "+entry.Resource, entry.Value)
		if err != nil {
			return err
		}
		terms.Spend = terms.Spend.Add(coin)
		terms.ResourceSpends = append(terms.ResourceSpends, types.ResourceSpend{Resource: entry.Resource, Amount: coin.Amount})
	}
	return nil
}
