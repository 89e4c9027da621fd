package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Funding says what the bids of a file deposit. A new bid deposits what the file gives it.
type Funding struct {
	// Default is the deposit, such as 100uweight, of a bid that has none in the file.
	Default string
	// TopUp brings a standing bid's escrow back up to its deposit. Without it, a standing bid deposits nothing.
	TopUp bool
}

// Bids plans the bids of a file against those of the account that stand.
func (l Loader) Bids(file []listfile.Bid, standing []types.Bid, funding Funding) (Plan, error) {
	p := &planner{Loader: l}
	defer p.notes.report(l.Notify)
	listed, stands := map[string]bool{}, map[string]*types.Bid{}
	for _, bid := range file {
		listed[bid.Name] = true
	}
	for _, old := range standing {
		if stands[old.Name] = &old; !listed[old.Name] {
			p.addAbsent(old.Name, old.Terms.Task, &types.MsgCancelBid{Owner: l.Account, Pool: l.Pool.Name, Name: old.Name}, old.Bond, old.Deposit)
		}
	}
	for _, bid := range file {
		msg, err := l.bid(p.notes.reader(l.Pool, bid.Place), bid, stands[bid.Name], funding)
		if err != nil {
			p.faults.Add(fmt.Errorf("%s: %w", bid.Place, err))
			continue
		}
		p.addBid(bid.Place, msg, stands[bid.Name])
	}
	// A full auction would take them, each in place of the lowest bid, which may be one from this very file.
	added := p.Count(New)
	if total := int(l.Pool.BidCount) + added - p.Count(Removed); added > 0 && total > int(l.Params.MaxBids) {
		p.faults.Add(types.ErrLimitReached.Wrapf("pool %s would have %d bids and max_bids is %d; load fewer, and outbid others one bid at a time",
			l.Pool.Name, total, l.Params.MaxBids))
	}
	return p.Plan, p.faults.Err()
}

func (p *planner) addBid(place listfile.Place, msg *types.MsgPlaceBid, old *types.Bid) {
	step := Step{
		Name: msg.Name, Action: Updated, Amounts: view.ExactAmounts(p.Pool, msg.Terms.Task), Weight: view.Weight(msg.Terms),
		Selector: view.Selector(msg.Terms.Selector), MinTasks: msg.Terms.MinTasks, MaxPerOffer: msg.Terms.MaxPerOffer,
		place: place, msg: msg, spend: msg.Terms.Spend, escrow: msg.Deposit,
	}
	if old != nil {
		step.escrow = step.escrow.Add(old.Deposit)
	}
	switch {
	case old == nil:
		step.Action, p.Bonds = New, p.Bonds.Add(p.Params.BidBond)
	case msg.Deposit.IsZero() && sameTerms(msg.Terms, old.Terms):
		step.Action, step.msg = Unchanged, nil
	}
	if msg.Deposit.IsPositive() {
		step.Deposit, p.Deposits = msg.Deposit.String(), p.Deposits.Add(msg.Deposit)
	}
	p.Steps = append(p.Steps, step)
	if step.Action != Unchanged {
		p.notes.add(place, review.BidNotices(p.Pool, msg.Name, msg.Terms, old)...)
		if p.Supply != nil {
			p.notes.add(place, p.Supply.Notices(msg.Terms)...)
		}
	}
}

func sameTerms(a, b types.BidTerms) bool {
	return slices.Equal(a.Task, b.Task) && view.Weight(a) == view.Weight(b) && a.Spend.Equal(b.Spend) &&
		a.MaxTasks == b.MaxTasks && a.MinTasks == b.MinTasks && a.MaxPerOffer == b.MaxPerOffer &&
		view.Selector(a.Selector) == view.Selector(b.Selector) && sameTime(a.ExpiresAt, b.ExpiresAt)
}

func (l Loader) terms(reader terms.Reader, bid listfile.Bid) (wanted types.BidTerms, err error) {
	wanted = types.BidTerms{MaxTasks: bid.MaxTasks, MinTasks: bid.MinTasks, MaxPerOffer: bid.MaxPerOffer, ExpiresAt: l.ExpiresAt}
	if wanted.Task, err = reader.Task(bid.Task); err != nil {
		return wanted, err
	}
	if wanted.Selector, err = terms.ParseSelector(bid.Selector); err != nil {
		return wanted, err
	}
	return reader.Weigh(wanted, l.weight(bid), l.coin(bid.Spend))
}

func (l Loader) bid(reader terms.Reader, bid listfile.Bid, old *types.Bid, funding Funding) (*types.MsgPlaceBid, error) {
	if err := types.ValidateName(bid.Name); err != nil {
		return nil, err
	}
	terms, err := l.terms(reader, bid)
	if err != nil {
		return nil, err
	}
	nothing := sdk.NewInt64Coin(l.Pool.Denom, 0)
	deposit, err := reader.Payment("the deposit", cmp.Or(l.coin(bid.Deposit), funding.Default, nothing.String()))
	if err != nil {
		return nil, err
	}

	escrow, remedy := nothing, "give it a deposit of at least that, in the file or with --deposit"
	if old != nil {
		escrow, terms.ExpiresAt = old.Deposit, cmp.Or(terms.ExpiresAt, old.Terms.ExpiresAt)
		if !funding.TopUp {
			deposit, remedy = nothing, "pass --top-up to bring it back up to its deposit"
		}
	}
	added := deposit.SubAmount(math.MinInt(deposit.Amount, escrow.Amount))
	sends := old == nil || added.IsPositive() || !sameTerms(terms, old.Terms)
	if sends && escrow.Add(added).IsLT(terms.Spend) {
		return nil, types.ErrDepositTooLow.Wrapf("bid %s would hold %s, and one round may cost %s; %s", bid.Name, escrow.Add(added), terms.Spend, remedy)
	}
	return &types.MsgPlaceBid{
		Owner: l.Account, Pool: l.Pool.Name, Name: bid.Name, Terms: terms, Deposit: added, MinRoundDuration: &l.Pool.Settings.RoundDuration,
	}, nil
}

// coin writes tokens as a flag would give them. A file may leave out the denom, as the simulator has none.
func (l Loader) coin(tokens listfile.Tokens) string {
	if tokens.Amount == nil {
		return ""
	}
	return tokens.Amount.String() + cmp.Or(tokens.Denom, l.Pool.Denom)
}

func (l Loader) weight(bid listfile.Bid) string {
	if !l.Pool.IsAuction() && bid.Weight.Amount != nil {
		return bid.Weight.Amount.String() + bid.Weight.Denom
	}
	weights := quantity.Join(bid.Weights, func(w listfile.ResourceWeight) string { return w.Resource + "=" + l.coin(w.Weight) })
	return cmp.Or(weights, l.coin(bid.Weight))
}
