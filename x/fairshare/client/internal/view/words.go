// Package view shows the module's records as tables, in the units that people type.
package view

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Resource returns the pool's resource of that name.
func Resource(pool types.Pool, name string) quantity.Resource {
	if r, err := pool.ResourceIndex(name); err == nil {
		return quantity.Resource(pool.Resources[r])
	}
	return quantity.Resource{Name: name}
}

// Amounts writes amounts as a list: cpu=4,memory=16Gi.
func Amounts(pool types.Pool, amounts []types.Amount) string {
	return list(amounts, func(a types.Amount) string { return a.Resource + "=" + Resource(pool, a.Resource).Human(a.Amount) })
}

// Price writes the price of a whole unit, or of a Gi of a size, to six significant digits.
func Price(pool types.Pool, resource string, price math.LegacyDec) string {
	value := new(big.Rat).SetFrac(price.BigInt(), math.LegacyOneDec().BigInt())
	per := ""
	if Resource(pool, resource).InBytes() && price.IsPositive() {
		value, per = value.Mul(value, big.NewRat(1<<30, 1)), "/Gi"
	}
	decimals := max(0, 6+math.LegacyPrecision-len(new(big.Int).Quo(
		new(big.Int).Mul(value.Num(), math.LegacyOneDec().BigInt()), value.Denom()).String()))
	return trimZeros(value.FloatString(decimals)) + pool.Denom + per
}

// Prices writes reserve prices or floors as a list: memory=0.5uweight/Gi,gpu=50uweight.
func Prices(pool types.Pool, prices []types.Price) string {
	return list(prices, func(p types.Price) string { return p.Resource + "=" + Price(pool, p.Resource, p.Price) })
}

// Entitlement writes a number of tasks, cut to two decimals so that it never shows a task too many.
func Entitlement(tasks math.LegacyDec) string {
	text := tasks.String()
	if text = trimZeros(text[:len(text)-math.LegacyPrecision+2]); text == "0" && tasks.IsPositive() {
		return "<0.01"
	}
	return text
}

func trimZeros(number string) string {
	if !strings.Contains(number, ".") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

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
		return strings.ReplaceAll(word(a.Limit, "LIMIT_"), "-", " ")
	}
}

// Pricing writes a pricing as --pricing takes it.
func Pricing(pricing types.Pricing) string {
	return word(cmp.Or(pricing, types.PRICING_PROPORTIONAL), "PRICING_")
}

// Payout writes a payout as --payout takes it.
func Payout(payout types.Payout) string { return word(cmp.Or(payout, types.PAYOUT_HOSTED), "PAYOUT_") }

// Labels writes labels as --labels takes them: model=h100,site=north.
func Labels(labels []types.Label) string {
	return list(labels, func(l types.Label) string { return l.Key + "=" + l.Value })
}

// Kind names the offers that have these labels.
func Kind(labels []types.Label) string { return cmp.Or(Labels(labels), "unlabelled") }

// Selector writes a selector in Kubernetes' syntax, as --selector takes it: model in (a100,h100),site!=north.
func Selector(selector []types.Requirement) string {
	return list(selector, func(r types.Requirement) string {
		in := r.Operator == types.OPERATOR_IN
		switch {
		case r.Operator == types.OPERATOR_EXISTS:
			return r.Key
		case r.Operator == types.OPERATOR_DOES_NOT_EXIST:
			return "!" + r.Key
		case len(r.Values) == 1:
			return r.Key + choose(in, "=", "!=") + r.Values[0]
		default:
			return r.Key + choose(in, " in (", " notin (") + strings.Join(r.Values, ",") + ")"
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
		return choose(d.Offer, "its provider withdrew it", "its owner cancelled it")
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
		return list(terms.ResourceSpends, func(s types.ResourceSpend) string {
			return s.Resource + "=" + s.Amount.String() + terms.Spend.Denom
		})
	default:
		return terms.Spend.String()
	}
}

// Duration writes a length of time without its empty parts: 1h, not 1h0m0s, and 7d, not 168h.
func Duration(d time.Duration) string {
	const day = 24 * time.Hour
	if d > day && d%day == 0 {
		return fmt.Sprintf("%dd", d/day)
	}
	text := d.String()
	if d >= time.Minute && d%time.Minute == 0 {
		text = strings.TrimSuffix(text, "0s")
	}
	if d >= time.Hour && d%time.Hour == 0 {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

// Time writes a time in UTC to the second, and none as the empty text.
func Time(t *time.Time) string {
	if t == nil {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

// Count writes a number with its noun: 1 task, 2 tasks.
func Count[N int | uint32 | uint64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// word turns an enum's name into the word that flags take: WEIGHTING_AUCTION_PER_RESOURCE is auction-per-resource.
func word(value fmt.Stringer, prefix string) string {
	return strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(value.String(), prefix), "_", "-"))
}

func number[N uint32 | uint64](n N) string { return strconv.FormatUint(uint64(n), 10) }

// optional writes a number for which 0 means none.
func optional(n uint64) string {
	if n == 0 {
		return ""
	}
	return number(n)
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func list[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ",")
}
