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

// spareWarnings lets even a pool's first round warn of some deposits.
const spareWarnings = 32

// Events returns the events about single bids: the changes, then the low deposits, each in key order. Work allows
// for one event for each bid of this round and of the last, so warnings beyond that are left out.
func (o Outcome) Events(last state.Result, view state.View) sdk.Events {
	next := o.Result
	w := eventWriter{
		view:       view,
		hosts:      next.Hosts,
		eventType:  proto.MessageName(&types.EventAllocationChanged{}),
		pool:       quote(o.Summary.Pool),
		round:      quote(strconv.FormatUint(o.Summary.Number, 10)),
		leaseBytes: leaseBytesPerRound + leaseBytesPerRecord*(len(next.Allocations)+len(next.Hosts)),
	}
	events := w.changes(last, next)
	room := len(last.Allocations) + len(next.Allocations) + spareWarnings - len(events)
	for _, low := range o.low[:min(len(o.low), room)] {
		events = append(events, w.warning(&next.Allocations[low.position], low))
	}
	return events
}

// changes returns an EventAllocationChanged for each bid whose tasks, leases or charge differ from the last
// round's. A bid that has gone counts as holding nothing.
func (w *eventWriter) changes(last, next state.Result) sdk.Events {
	moved := matchHosts(last.Hosts, next.Hosts)
	sameLease := func(was, is state.Lease) bool {
		return moved[was.Host] == int(is.Host) && was.Tasks == is.Tasks && slices.Equal(was.OnDevices(), is.OnDevices())
	}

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

// event cuts its values from one string, and leaves room for the attribute that baseapp adds.
func (w *eventWriter) event(a *state.Allocation, leases []state.Lease) sdk.Event {
	b := append(appendInt(append(w.buffer[:0], '"'), a.Charge.Int), '"')
	count := len(b)
	b = strconv.AppendInt(b, int64(len(leases)), 10)
	list := len(b)
	b = w.appendLeases(b, leases)
	name := len(b)
	b = append(append(append(b, '"'), a.Name...), '"')
	owner := len(b)
	b = append(append(append(b, '"'), w.view.Address(a.Owner)...), '"')
	tasks := len(b)
	w.buffer = append(strconv.AppendUint(append(b, '"'), a.Tasks, 10), '"')

	text := string(w.buffer)
	attributes := []abci.EventAttribute{
		{Key: "charge", Value: text[:count]},
		{Key: "lease_count", Value: text[count:list]},
		{Key: "leases", Value: text[list:name]},
		{Key: "name", Value: text[name:owner]},
		{Key: "owner", Value: text[owner:tasks]},
		{Key: "pool", Value: w.pool},
		{Key: "round", Value: w.round},
		{Key: "tasks", Value: text[tasks:]},
		{},
	}
	return sdk.Event{Type: w.eventType, Attributes: attributes[:len(attributes)-1]}
}

func appendInt(b []byte, n math.Int) []byte {
	if n.IsUint64() {
		return strconv.AppendUint(b, n.Uint64(), 10)
	}
	return n.BigIntMut().Append(b, 10)
}

func (w *eventWriter) warning(a *state.Allocation, low lowDeposit) sdk.Event {
	return sdk.Event{Type: proto.MessageName(&types.EventDepositLow{}), Attributes: []abci.EventAttribute{
		{Key: "deposit", Value: `{"denom":` + quote(w.view.Pool.Denom) + `,"amount":` + quote(low.deposit.String()) + `}`},
		{Key: "name", Value: quote(a.Name)},
		{Key: "owner", Value: quote(w.view.Address(a.Owner))},
		{Key: "pool", Value: w.pool},
		{Key: "rounds_left", Value: quote(strconv.FormatUint(low.roundsLeft, 10))},
	}}
}

func (w *eventWriter) appendLeases(b []byte, leases []state.Lease) []byte {
	start := len(b)
	b = append(b, '[')
	for i, lease := range leases[:min(len(leases), leasesPerEvent)] {
		if len(b)-start >= w.leaseBytes {
			break
		}
		if i > 0 {
			b = append(b, ',')
		}
		host := &w.hosts[lease.Host]
		b = append(append(b, `{"provider":"`...), w.view.Address(host.Provider)...)
		b = append(append(b, `","offer":"`...), host.Name...)
		b = strconv.AppendUint(append(b, `","tasks":"`...), lease.Tasks, 10)
		b = append(appendDevices(append(b, `","devices":`...), lease.Devices), '}')
	}
	b = append(b, ']')
	w.leaseBytes -= len(b) - start
	return b
}

func appendDevices(b []byte, devices *types.Devices) []byte {
	if devices == nil {
		return append(b, "null"...)
	}
	b = append(b, `{"on":[`...)
	for i, on := range devices.On {
		if i > 0 {
			b = append(b, ',')
		}
		b = strconv.AppendUint(append(b, `{"device":`...), uint64(on.Device), 10)
		b = strconv.AppendUint(append(b, `,"tasks":"`...), on.Tasks, 10)
		b = append(b, `"}`...)
	}
	return append(b, "]}"...)
}

func quote(text string) string { return `"` + text + `"` }
