// Package reconcile works out the messages that make an account's offers or bids in a pool match a file. It sends
// only the difference, so loading a file again changes nothing and deposits nothing twice.
package reconcile

import (
	"slices"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// An Action is what happens to one offer or bid.
type Action string

// The actions. Only Unchanged and Kept send nothing.
const (
	New       Action = "new"
	Updated   Action = "updated"
	Unchanged Action = "unchanged"
	// Removed and Kept are for what stands in the pool and is not in the file.
	Removed Action = "removed"
	Kept    Action = "kept"
)

// A Step is one offer or bid and what happens to it.
type Step struct {
	Name   string `json:"name"`
	Action Action `json:"action"`
	// Amounts is the capacity or the task, as it will stand.
	Amounts string `json:"amounts"`
	Weight  string `json:"weight,omitempty"`
	// Deposit is what the step adds to the escrow.
	Deposit string `json:"deposit,omitempty"`
	// Labels and Floor are an offer's, and the rest a bid's.
	Labels      string `json:"labels,omitempty"`
	Floor       string `json:"floor,omitempty"`
	Selector    string `json:"selector,omitempty"`
	MinTasks    uint64 `json:"min_tasks,omitempty,string"`
	MaxPerOffer uint64 `json:"max_per_offer,omitempty,string"`

	place listfile.Place
	msg   sdk.Msg
	// spend and escrow are those of a bid of the file, as it will stand.
	spend, escrow sdk.Coin
}

// A Plan has the removals first, as they make room.
type Plan struct {
	Steps []Step
	// Bonds and Deposits leave the account, and Refunds come back before they do.
	Bonds, Deposits, Refunds sdk.Coins
}

// A Loader plans for one account in one pool.
type Loader struct {
	Pool    types.Pool
	Params  types.Params
	Account string
	// ExpiresAt is given to everything in the file. If it is nil, what stands keeps its expiry.
	ExpiresAt *time.Time
	// Prune removes what is not in the file.
	Prune bool
	// Labels are given to each offer that has no value for their keys in the file, and Floor to each that has no floor.
	Labels []types.Label
	Floor  []types.Price
	// Supply, if set, are what the bids are held against for notices.
	Supply *review.Supply
	// Notify is told of each sort of notice once, with the first line that has it and the count of the others.
	Notify func(notice string)
}

// A planner is a plan in the making, with the file's faults and notices so far.
type planner struct {
	Loader
	Plan
	faults listfile.Faults
	notes  notebook
}

// addAbsent adds the step of something that stands and is not in the file.
func (p *planner) addAbsent(name string, amounts []types.Amount, removal sdk.Msg, refunds ...sdk.Coin) {
	step := Step{Name: name, Action: Kept, Amounts: view.ExactAmounts(p.Pool, amounts)}
	if p.Prune {
		step.Action, step.msg = Removed, removal
		for _, refund := range refunds {
			p.Refunds = p.Refunds.Add(refund)
		}
	}
	p.Steps = append(p.Steps, step)
}

// Count returns how many steps take an action.
func (p Plan) Count(action Action) int {
	count := 0
	for _, step := range p.Steps {
		if step.Action == action {
			count++
		}
	}
	return count
}

func (p Plan) changes() []Step {
	return slices.DeleteFunc(slices.Clone(p.Steps), func(s Step) bool { return s.msg == nil })
}

// Msgs returns the messages to send, in order.
func (p Plan) Msgs() []sdk.Msg {
	var msgs []sdk.Msg
	for _, step := range p.changes() {
		msgs = append(msgs, step.msg)
	}
	return msgs
}

// Source says where the message at an index of Msgs came from.
func (p Plan) Source(index int) string {
	changes := p.changes()
	step := changes[min(index, len(changes)-1)]
	if step.Action == Removed {
		return "removing " + step.Name
	}
	return step.place.String()
}

// Cost returns what the account must hold for the plan not to stop halfway.
func (p Plan) Cost() sdk.Coins {
	cost := p.Bonds.Add(p.Deposits...)
	return cost.Sub(cost.Min(p.Refunds)...)
}

func sameTime(a, b *time.Time) bool { return a == b || (a != nil && b != nil && a.Equal(*b)) }
