package round

import (
	"slices"
	"strconv"

	"cosmossdk.io/math"
	abci "github.com/cometbft/cometbft/abci/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/gogoproto/proto"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A block's events are fetched in one reply, so the leases in them are bounded: in one event, and in bytes
// over the round, in proportion to the pool's size.
const (
	leasesPerEvent      = 64
	leaseBytesPerRound  = 4 << 10
	leaseBytesPerRecord = 128
)

// ChangeEvents returns an EventAllocationChanged for each bid whose tasks, leases or charge differ from the
// last round's, in key order. A bid that has gone counts as holding nothing.
func (o Outcome) ChangeEvents(last state.Result, view state.View) sdk.Events {
	next := o.Result
	w := eventWriter{
		view:       view,
		hosts:      next.Hosts,
		eventType:  proto.MessageName(&types.EventAllocationChanged{}),
		pool:       quote(o.Summary.Pool),
		round:      quote(strconv.FormatUint(o.Summary.Number, 10)),
		leaseBytes: leaseBytesPerRound + leaseBytesPerRecord*(len(next.Allocations)+len(next.Hosts)),
	}
	moved := matchHosts(last.Hosts, next.Hosts)
	sameLease := func(was, is state.Lease) bool { return moved[was.Host] == int(is.Host) && was.Tasks == is.Tasks }

	var events sdk.Events
	for i, j := range pairs(last.Allocations, len(next.Allocations), func(j int) state.Ref { return next.Allocations[j].Ref("") }) {
		held := i != absent && last.Allocations[i].Tasks > 0
		holds := j != absent && next.Allocations[j].Tasks > 0
		switch {
		case held && holds:
			was, is := &last.Allocations[i], &next.Allocations[j]
			if !was.Charge.Equal(is.Charge.Int) || !slices.Equal(was.Task, is.Task) || !slices.EqualFunc(last.Leases[i], next.Leases[j], sameLease) {
				events = append(events, w.event(is, next.Leases[j]))
			}
		case holds:
			events = append(events, w.event(&next.Allocations[j], next.Leases[j]))
		case held:
			was := &last.Allocations[i]
			events = append(events, w.event(&state.Allocation{Owner: was.Owner, Name: was.Name, Charge: state.Tokens{Int: math.ZeroInt()}}, nil))
		}
	}
	return events
}

// eventWriter writes exactly what sdk.TypedEventToEvent would. That function goes through reflection and
// two passes of JSON, which would cost more than all the rest of a round. Names and addresses need no escaping.
type eventWriter struct {
	view                   state.View
	hosts                  []state.Host
	eventType, pool, round string
	leaseBytes             int // left for the round
	buffer                 []byte
}

func (w *eventWriter) event(a *state.Allocation, leases []state.Lease) sdk.Event {
	return sdk.Event{Type: w.eventType, Attributes: []abci.EventAttribute{
		{Key: "charge", Value: quote(a.Charge.String())},
		{Key: "lease_count", Value: strconv.Itoa(len(leases))},
		{Key: "leases", Value: w.leases(leases)},
		{Key: "name", Value: quote(a.Name)},
		{Key: "owner", Value: quote(w.view.Address(a.Owner))},
		{Key: "pool", Value: w.pool},
		{Key: "round", Value: w.round},
		{Key: "tasks", Value: quote(strconv.FormatUint(a.Tasks, 10))},
	}}
}

func (w *eventWriter) leases(leases []state.Lease) string {
	b := w.buffer[:0]
	b = append(b, '[')
	for i, lease := range leases[:min(len(leases), leasesPerEvent)] {
		if len(b) >= w.leaseBytes {
			break
		}
		if i > 0 {
			b = append(b, ',')
		}
		host := &w.hosts[lease.Host]
		b = append(append(b, `{"provider":"`...), w.view.Address(host.Provider)...)
		b = append(append(b, `","offer":"`...), host.Name...)
		b = strconv.AppendUint(append(b, `","tasks":"`...), lease.Tasks, 10)
		b = append(b, `"}`...)
	}
	b = append(b, ']')
	w.buffer, w.leaseBytes = b, w.leaseBytes-len(b)
	return string(b)
}

func quote(text string) string { return `"` + text + `"` }
