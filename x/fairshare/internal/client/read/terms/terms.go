// Package terms turns what people type, in a flag or a file, into the fields of messages.
package terms

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Reader reads amounts in the units of one pool.
type Reader struct {
	Pool types.Pool
	// Notify is told of everything that was not taken exactly as written, or may not be what was meant.
	Notify func(notice string)
}

// Pods is the resource by which Kubernetes counts pods.
const Pods = "pods"

// Task reads what one task needs, rounding up. In a pool that counts pods a task is one pod, unless it names more:
// with none it would be paid for and could not start.
func (r Reader) Task(amounts []quantity.Amount) ([]types.Amount, error) {
	task, err := r.stored(amounts, quantity.Resource.RoundUp, types.MaxTaskAmount)
	pods := r.position(Pods)
	if len(task) == 0 || pods < 0 || slices.ContainsFunc(task, func(a types.Amount) bool { return a.Resource == Pods }) {
		return task, err
	}
	r.Notify(fmt.Sprintf("pool %s counts pods and a task is one pod, so pods=1 is added to the task", r.Pool.Name))
	task = append(task, types.Amount{Resource: Pods, Amount: r.Pool.Resources[pods].Unit()})
	slices.SortFunc(task, func(a, b types.Amount) int { return r.position(a.Resource) - r.position(b.Resource) })
	return task, nil
}

// Capacity reads what an offer has, rounding down.
func (r Reader) Capacity(amounts []quantity.Amount) ([]types.Amount, error) {
	return r.stored(amounts, quantity.Resource.RoundDown, types.MaxOfferAmount)
}

// Limit reads the most that a member or a group may hold, such as "gpu=8", rounding down. A limit of 0 is one, and
// the empty text is none.
func (r Reader) Limit(list string) ([]types.Amount, error) {
	if strings.TrimSpace(list) == "" {
		return nil, nil
	}
	entries, err := quantity.ParseList(list)
	if err != nil {
		return nil, err
	}
	limit := make([]types.Amount, len(entries))
	for i, entry := range entries {
		limit[i].Resource = entry.Resource
		stored, err := r.stored(entries[i:i+1], quantity.Resource.RoundDown, types.MaxTaskAmount)
		if err != nil {
			return nil, err
		}
		if len(stored) > 0 {
			limit[i] = stored[0]
		}
	}
	slices.SortFunc(limit, func(a, b types.Amount) int { return r.position(a.Resource) - r.position(b.Resource) })
	return limit, nil
}

// position returns where a resource is in the pool's order, or -1.
func (r Reader) position(name string) int {
	return slices.IndexFunc(r.Pool.Resources, func(resource types.Resource) bool { return resource.Name == name })
}

type rounding func(quantity.Resource, quantity.Quantity, uint64) (uint64, string, error)

// stored returns the amounts as the chain reports them: in the pool's order, without zeros.
func (r Reader) stored(amounts []quantity.Amount, round rounding, limit uint64) ([]types.Amount, error) {
	vector := make([]uint64, len(r.Pool.Resources))
	for _, amount := range amounts {
		i, err := r.Pool.ResourceIndex(amount.Resource)
		if err != nil {
			return nil, err
		}
		resource := quantity.Resource(r.Pool.Resources[i])
		var rounded string
		if vector[i], rounded, err = round(resource, amount.Quantity, limit); err != nil {
			return nil, err
		}
		for _, notice := range []string{resource.MissingSuffix(amount.Quantity), rounded} {
			if notice != "" {
				r.Notify(notice)
			}
		}
	}
	return r.Pool.Amounts(vector), nil
}

// The SDK's own parser would cut 1.5uweight down to 1uweight without a word.
var coinPattern = regexp.MustCompile(`^\s*0*(\d{1,60})\s*([a-zA-Z]\S*)?\s*$`)

// Coin reads a whole number of base units and a denom, such as 100uweight. The error calls it what, and
// suggests the denom.
func Coin(what, text, denom string) (sdk.Coin, error) {
	match := coinPattern.FindStringSubmatch(text)
	if match == nil {
		return sdk.Coin{}, fmt.Errorf("%s is %.80q; give a whole number and a denom, such as 100%s", what, text, denom)
	}
	amount, ok := math.NewIntFromString(match[1])
	if !ok || sdk.ValidateDenom(match[2]) != nil {
		return sdk.Coin{}, fmt.Errorf("%s is %.80q; give it with its denom, such as %s%s", what, text, match[1], denom)
	}
	return sdk.Coin{Denom: match[2], Amount: amount}, nil
}

// Payment reads a coin that must be in the pool's denom.
func (r Reader) Payment(what, text string) (sdk.Coin, error) {
	coin, err := Coin(what, text, r.Pool.Denom)
	if err != nil {
		return sdk.Coin{}, err
	}
	return coin, r.Pool.ValidatePayment(what, coin)
}
