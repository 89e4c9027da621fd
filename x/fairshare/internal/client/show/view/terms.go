package view

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Limit says in a word or two why a bid got no more tasks.
func Limit(a types.Allocation) string {
	switch a.Limit {
	case types.LIMIT_RESOURCE:
		return a.LimitResource
	case types.LIMIT_KIND:
		return a.LimitResource + " of its kinds"
	case types.LIMIT_MEMBER:
		return a.LimitResource + " limit"
	case types.LIMIT_GROUP:
		return a.LimitResource + " limit of " + a.LimitGroup
	default:
		return LimitName(a.Limit)
	}
}

// LimitName writes a limit without the resource or group that it is about: LIMIT_RESERVE_PRICE is "reserve price".
func LimitName(limit types.Limit) string { return strings.ReplaceAll(word(limit, "LIMIT_"), "-", " ") }

// Policy writes a policy as --policy takes it.
func Policy(policy types.Policy) string { return word(policy, "POLICY_") }

// Weighting writes a weighting as --weighting takes it.
func Weighting(weighting types.Weighting) string { return word(weighting, "WEIGHTING_") }

// Pricing writes a pricing as --pricing takes it.
func Pricing(pricing types.Pricing) string {
	return word(cmp.Or(pricing, types.PRICING_PROPORTIONAL), "PRICING_")
}

// Payout writes a payout as --payout takes it.
func Payout(payout types.Payout) string { return word(cmp.Or(payout, types.PAYOUT_HOSTED), "PAYOUT_") }

// Labels writes labels as --labels takes them: model=h100,site=north.
func Labels(labels []types.Label) string {
	return quantity.Join(labels, func(l types.Label) string { return l.Key + "=" + l.Value })
}

// Kind names the offers that have these labels.
func Kind(labels []types.Label) string { return cmp.Or(Labels(labels), "unlabelled") }

// Selector writes a selector in Kubernetes' syntax, as --selector takes it: model in (a100,h100),site!=north.
func Selector(selector []types.Requirement) string {
	return quantity.Join(selector, func(r types.Requirement) string {
		in := r.Operator == types.OPERATOR_IN
		switch {
		case r.Operator == types.OPERATOR_EXISTS:
			return r.Key
		case r.Operator == types.OPERATOR_DOES_NOT_EXIST:
			return "!" + r.Key
		case len(r.Values) == 1:
			return r.Key + Choose(in, "=", "!=") + r.Values[0]
		default:
			return r.Key + Choose(in, " in (", " notin (") + strings.Join(r.Values, ",") + ")"
		}
	})
}

// Devices says how many of a lease's tasks share which devices: 2 on #0, 1 on #3. It is empty for none.
func Devices(devices *types.Devices) string {
	if devices == nil {
		return ""
	}
	texts := make([]string, len(devices.On))
	for i, on := range devices.On {
		texts[i] = fmt.Sprintf("%d on #%d", on.Tasks, on.Device)
	}
	return strings.Join(texts, ", ")
}

// Removal says in a few words why a bid or an offer went.
func Removal(d types.Departure) string {
	switch d.Reason {
	case types.REMOVAL_OWNER:
		return Choose(d.Offer, "its provider withdrew it", "its owner cancelled it")
	case types.REMOVAL_ADMIN:
		return "the pool's admin removed it"
	case types.REMOVAL_EXPIRED:
		return "it expired"
	case types.REMOVAL_LAPSED:
		return "its deposit ran out"
	case types.REMOVAL_OUTBID:
		return "a higher bid took its place in the full pool"
	case types.REMOVAL_POOL_CLOSED:
		return "the pool closed"
	default:
		return word(d.Reason, "REMOVAL_")
	}
}

// Status says in a word whether a pool clears rounds.
func Status(pool types.Pool) string { return word(pool.Status, "POOL_STATUS_") }

// Weight writes a bid's weight as --weight takes it.
func Weight(terms types.BidTerms) string {
	switch {
	case terms.Weight != 0:
		return number(terms.Weight)
	case len(terms.ResourceSpends) > 0:
		return quantity.Join(terms.ResourceSpends, func(s types.ResourceSpend) string {
			return s.Resource + "=" + s.Amount.String() + terms.Spend.Denom
		})
	default:
		return terms.Spend.String()
	}
}
