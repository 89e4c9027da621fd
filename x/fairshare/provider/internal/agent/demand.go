package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// leftAlone is how long a bid is passed over after it could not be changed.
const leftAlone = 10 * time.Second

// A Queue knows what the jobs of some tenants need.
type Queue interface {
	// Tenants returns the addresses of those whose jobs it sees.
	Tenants() []string
	// Needs returns, for each of those tenants' bids, the tasks that would cover its running and waiting jobs.
	// The selector of each bid admits some of the offers.
	Needs(ctx context.Context, offers []types.Offer, bids []types.Bid) ([]uint64, error)
}

// A demander keeps the demand of each bid at what the queue needs, where its owner has granted that.
type demander struct {
	*Agent
	queue Queue

	bids map[bidKey]*followed
	sent time.Time
	// granted holds, for each tenant whose grant was looked for, whether it was there.
	granted map[string]bool
}

type bidKey struct{ owner, name string }

// followed is what is remembered of a bid.
type followed struct {
	needs peak
	// retry is when a bid that could not be changed is tried again.
	retry time.Time
}

// A change is a demand that is due.
type change struct {
	bidKey
	tasks uint64
}

// Demands returns the duty that keeps bids at what a queue needs, or none if the agent has no key.
func (a *Agent) Demands(queue Queue) []Duty {
	if a.Sender == nil {
		return nil
	}
	d := &demander{Agent: a, queue: queue, granted: map[string]bool{}}
	return []Duty{{Name: "set demands", Pause: time.Second, Do: UnlessDown(d.follow)}}
}

// lead is how long before a round the demands are set. Only the last one before it counts, so earlier ones would
// cost fees for nothing.
func lead(pool types.Pool) time.Duration {
	return min(max(pool.Settings.RoundDuration/4, 20*time.Second), 2*time.Minute)
}

func (d *demander) follow(ctx context.Context, s Snapshot) error {
	if s.Gone || s.Pool.Status != types.POOL_STATUS_ACTIVE || s.Pool.NextRoundAt == nil {
		return nil
	}
	left := s.Pool.NextRoundAt.Sub(s.Time)
	if !d.Once && left > lead(s.Pool)+d.DemandHold {
		d.bids = nil
		return nil
	}
	changes, err := d.changes(ctx, s)
	if err != nil {
		return err
	}
	if !d.Once && (left > lead(s.Pool) || time.Since(d.sent) < min(s.Pool.Settings.RoundDuration, lead(s.Pool)/4)) {
		return nil
	}
	if changes, err = d.permitted(ctx, s, changes); err != nil {
		return err
	}
	return d.send(ctx, s, changes)
}

// changes compares each bid with the most that its jobs have needed lately.
func (d *demander) changes(ctx context.Context, s Snapshot) ([]change, error) {
	bids, err := d.tenantsBids(ctx, s)
	if err != nil || len(bids) == 0 {
		return nil, err
	}
	offers, err := s.Node.ListOffers(ctx, d.Pool, d.Provider, node.Range{})
	if err != nil {
		return nil, err
	}
	// A bid that can run only on others' machines is not for this queue.
	bids = slices.DeleteFunc(bids, func(bid types.Bid) bool {
		return !slices.ContainsFunc(offers.Offers, func(offer types.Offer) bool { return types.Matches(bid.Terms.Selector, offer.Labels) })
	})
	needs, err := d.queue.Needs(ctx, offers.Offers, bids)
	if err != nil {
		return nil, err
	}

	var changes []change
	now, before := time.Now(), d.bids
	d.bids = make(map[bidKey]*followed, len(bids))
	for i, bid := range bids {
		key, has := bidKey{bid.Owner, bid.Name}, wanted(bid)
		f := before[key]
		if f == nil {
			// Nobody knows what it needed a moment ago, so its demand stands for that.
			if f = new(followed); !d.Once {
				f.needs.add(has, now, d.DemandHold)
			}
		}
		d.bids[key] = f
		if tasks := within(bid.Terms, f.needs.add(needs[i], now, d.DemandHold)); tasks != has && !now.Before(f.retry) {
			changes = append(changes, change{key, tasks})
		}
	}
	return changes, nil
}

// wanted returns how many tasks the chain takes a bid to want.
func wanted(bid types.Bid) uint64 {
	most := cmp.Or(bid.Terms.MaxTasks, types.MaxTaskAmount)
	if bid.Demand == nil {
		return most
	}
	return min(bid.Demand.Tasks, most)
}

// within fits a need to a bid's terms: a gang gets nothing below its size, and no demand may pass the cap.
func within(terms types.BidTerms, need uint64) uint64 {
	if need == 0 {
		return 0
	}
	return min(max(need, terms.MinTasks), cmp.Or(terms.MaxTasks, types.MaxTaskAmount))
}

// tenantsBids asks tenant by tenant where that is less to read than the whole pool.
func (d *demander) tenantsBids(ctx context.Context, s Snapshot) ([]types.Bid, error) {
	const bidsPerQuery = 50
	tenants, owners := d.queue.Tenants(), []string{""}
	if int(s.Pool.BidCount) > bidsPerQuery*len(tenants) {
		owners = tenants
	}
	var bids []types.Bid
	for _, owner := range owners {
		reply, err := s.Node.ListBids(ctx, d.Pool, owner, node.Range{})
		if err != nil {
			return nil, err
		}
		bids = append(bids, reply.Bids...)
	}
	known := make(map[string]bool, len(tenants))
	for _, tenant := range tenants {
		known[tenant] = true
	}
	return slices.DeleteFunc(bids, func(bid types.Bid) bool { return !known[bid.Owner] }), nil
}

// permitted drops the changes of tenants that have given no grant, so that they cannot fail the others' transaction.
func (d *demander) permitted(ctx context.Context, s Snapshot, changes []change) (kept []change, err error) {
	granted := map[string]bool{d.signer(): true}
	for _, c := range changes {
		if _, asked := granted[c.owner]; !asked {
			if granted[c.owner], err = d.hasGrant(ctx, s, c.owner); err != nil {
				return nil, err
			}
		}
		if granted[c.owner] {
			kept = append(kept, c)
		} else {
			d.bids[c.bidKey].retry = time.Now().Add(leftAlone)
		}
	}
	return kept, nil
}

// hasGrant says so in the log when a tenant turns out to have none.
func (d *demander) hasGrant(ctx context.Context, s Snapshot, tenant string) (bool, error) {
	// Asked for one type of message, the module answers a missing grant with an error that has no code of its own.
	reply, err := authz.NewQueryClient(s.Node).Grants(ctx, &authz.QueryGrantsRequest{Granter: tenant, Grantee: d.signer()})
	if err != nil {
		return false, err
	}
	has := slices.ContainsFunc(reply.Grants, func(grant *authz.Grant) bool {
		var given authz.Authorization
		return d.Client.InterfaceRegistry.UnpackAny(grant.Authorization, &given) == nil &&
			given != nil && given.MsgTypeURL() == sdk.MsgTypeURL(&types.MsgSetDemand{}) &&
			(grant.Expiration == nil || grant.Expiration.After(s.Time))
	})
	if had, known := d.granted[tenant]; !has && (had || !known) {
		d.Log.Warn("a tenant's bids do not follow its queue, for want of a grant", "tenant", tenant,
			"remedy", fmt.Sprintf("the tenant runs: tx fairshare grant %s set-demand", d.signer()))
	}
	d.granted[tenant] = has
	return has, nil
}

// send leaves out a change that the chain refuses, and sends the rest. A bid or a grant can go at any moment.
func (d *demander) send(ctx context.Context, s Snapshot, changes []change) error {
	changes = slices.DeleteFunc(changes, func(c change) bool {
		return d.Previews("set the demand of bid %s of %s to %d", c.name, c.owner, c.tasks)
	})
	for len(changes) > 0 {
		msgs, done := make([]sdk.Msg, len(changes)), 0
		for i, c := range changes {
			msgs[i] = d.signable(c.owner, &types.MsgSetDemand{Owner: c.owner, Pool: d.Pool, Name: c.name, Demand: &types.Demand{Tasks: c.tasks}})
		}
		err := d.commit(ctx, s, msgs, func(hash string, from, to int) {
			d.sent, done = time.Now(), to
			d.Monitor.Count("demand_set", to-from)
			for _, c := range changes[from:to] {
				d.Log.Info("set a demand", "tenant", c.owner, "bid", c.name, "tasks", c.tasks, "txhash", hash)
			}
		})
		refused, is := errors.AsType[send.MessageError](err)
		if !is || refused.Index < done || refused.Index >= len(changes) {
			return err
		}
		c := changes[refused.Index]
		d.bids[c.bidKey].retry = time.Now().Add(leftAlone)
		d.Monitor.Count("demand_refused", 1)
		d.Log.Warn("the chain refused a demand; the others are sent without it", "tenant", c.owner, "bid", c.name, "error", refused)
		changes = slices.Delete(changes, refused.Index, refused.Index+1)[done:]
	}
	return nil
}

// A peak is the largest of the values seen in a recent span of time. Its samples are in descending order of value.
type peak []sample

type sample struct {
	value uint64
	at    time.Time
}

// add records a value, and returns the largest of the last span.
func (p *peak) add(value uint64, now time.Time, span time.Duration) uint64 {
	*p = append(slices.DeleteFunc(*p, func(s sample) bool { return s.value <= value || now.Sub(s.at) >= span }), sample{value, now})
	return (*p)[0].value
}
