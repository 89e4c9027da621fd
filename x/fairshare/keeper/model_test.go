package keeper_test

import (
	"os"
	"slices"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestMain(m *testing.M) {
	mt.SeedRapid("10", "400")
	os.Exit(m.Run())
}

// Each block also runs on a twin that computes every round, and nothing that anyone can see may differ.
func TestMoneyIsConserved(t *testing.T) {
	var urls []string
	accepted, refused, paidRounds, quietRounds := map[string]int{}, map[string]int{}, 0, 0
	rapid.Check(t, func(t *rapid.T) {
		m := newModel(t)
		m.accepted, m.refused, urls = accepted, refused, messageURLs(m.App.AppCodec())
		t.Repeat(map[string]func(*rapid.T){
			"transact": func(t *rapid.T) { m.block(t, 0, drawMessages(t, m.Chain)) },
			"wait":     func(t *rapid.T) { m.block(t, drawWait(t), nil) },
			"both":     func(t *rapid.T) { m.block(t, drawWait(t), drawMessages(t, m.Chain)) },
			"round":    func(t *rapid.T) { m.block(t, mt.RoundDuration, nil) },
		})
		paidRounds, quietRounds = paidRounds+m.paidRounds, quietRounds+m.quietRounds

		requireAllReturns(t, m.Chain)
		var start, end sdk.Coins
		for _, account := range m.Accounts {
			start, end = start.Add(m.start...), end.Add(m.Coins(account.Address)...)
		}
		require.Equal(t, start, end)
	})

	for _, url := range urls {
		require.Positive(t, accepted[url], "no %s was accepted", url)
		require.Positive(t, refused[url], "no %s was refused", url)
	}
	require.Greater(t, paidRounds, 50)
	require.Greater(t, quietRounds, 100)
	t.Logf("%d rounds were paid for, and %d were quiet", paidRounds, quietRounds)
}

func drawWait(t *rapid.T) time.Duration {
	return pick(t, "wait", mt.RoundDuration, mt.RoundDuration, time.Second, time.Nanosecond, 30*time.Minute, 400*24*time.Hour)
}

// model keeps its own books, from what users signed and what the rounds say they charged.
type model struct {
	*mt.Chain
	twin   *mt.Chain
	start  sdk.Coins // of each account
	bids   map[bidName]*signedBid
	worth  map[string]int64 // by account, in the pools' denom, as the last block left it
	rounds map[string]state.Result

	accepted, refused       map[string]int
	paidRounds, quietRounds int
}

type bidName struct{ pool, owner, name string }

type signedBid struct{ spend, deposit int64 }

func newModel(t *rapid.T) *model {
	c, twin := mt.New(t, apptest.Options{}), mt.New(t, apptest.Options{})
	setAuthority(t, c, c.Admin.String())
	setAuthority(t, twin, c.Admin.String())
	m := &model{Chain: c, twin: twin, start: c.Coins(c.Alice.Address), bids: map[bidName]*signedBid{}, accepted: map[string]int{}}
	m.worth = m.wealth(c.Genesis(), mt.Denom)
	m.block(t, 0, []sdk.Msg{
		mt.With(mt.Pool(c.Admin, "p0"), func(m *types.MsgCreatePool) { m.Resources[2].Decimals, m.Settings.Hardware = 1, labHardware() }),
		mt.Offer(c.Provider, "p0", "n0", "cpu=9,memory=18,gpu=20"),
		mt.Bid(c.Alice, "p0", "n0", "cpu=1,memory=4", 100, 2000),
		mt.Assigned(c.Admin, "p1", 6*time.Hour, day),
		mt.Offer(c.Provider, "p1", "n0", "cpu=9,memory=18,gpu=2"),
		mt.Group(c.Admin, "p1", "g0", 1, ""), mt.Group(c.Admin, "p1", "g1", 1, "g0"),
		mt.Admit(c.Admin, "p1", c.Alice, 1, "g0"), mt.Admit(c.Admin, "p1", c.Bob, 1, ""),
		mt.FreeBid(c.Alice, "p1", "n0", "cpu=5"), mt.FreeBid(c.Bob, "p1", "n0", "cpu=4,gpu=1"),
	})
	return m
}

// block commits a block and checks every invariant.
func (m *model) block(t *rapid.T, elapsed time.Duration, msgs []sdk.Msg) {
	txs := make([]apptest.Tx, len(msgs))
	for i, msg := range msgs {
		txs[i] = m.Signer(msg).Tx(msg)
	}
	block := m.Block(elapsed, txs...)
	requireTwin(t, m.Chain, m.twin, block, elapsed, txs...)
	for i, result := range block.TxResults {
		m.applyTx(t, msgs[i], result)
	}
	require.NotContains(t, moduleEvents(block.Events), "RoundFailed")
	require.NotContains(t, moduleEvents(block.Events), "RemovalFailed")
	m.applyRefunds(t, block.Events)

	report := m.RequireSound()
	require.Equal(t, report.Liabilities.String(), m.Coins(mt.ModuleAddress()).String(), "nothing else pays into the module here")
	gs := m.Genesis()
	m.checkRounds(t, gs, block.Events)
	m.checkDeposits(t, gs)
	for account, worth := range m.wealth(gs, sdk.DefaultBondDenom) {
		require.Equal(t, m.start.AmountOf(sdk.DefaultBondDenom).Int64(), worth, "a bond of %s changed hands", account)
	}
}

func (m *model) applyTx(t *rapid.T, msg sdk.Msg, result *abci.ExecTxResult) {
	if err := apptest.Err(result); err != nil {
		require.Contains(t, []string{types.ModuleName, sdkerrors.RootCodespace}, result.Codespace, "not a registered error: %v", err)
		m.refused[sdk.MsgTypeURL(msg)]++
		return
	}
	m.accepted[sdk.MsgTypeURL(msg)]++
	m.applyRefunds(t, result.Events)
	switch msg := msg.(type) {
	case *types.MsgPlaceBid:
		name := bidName{msg.Pool, msg.Owner, msg.Name}
		if m.bids[name] == nil {
			m.bids[name] = &signedBid{}
		}
		m.bids[name].spend = msg.Terms.Spend.Amount.Int64()
		m.bids[name].deposit += msg.Deposit.Amount.Int64()
	case *types.MsgFundBid:
		m.bids[bidName{msg.Pool, msg.Owner, msg.Name}].deposit += msg.Amount.Amount.Int64()
	}
}

func (m *model) applyRefunds(t *rapid.T, events []abci.Event) {
	for _, removed := range apptest.Events[*types.EventBidRemoved](t, events) {
		name := bidName{removed.Pool, removed.Owner, removed.Name}
		require.Equal(t, m.bids[name].deposit, removed.Refund.Amount.Int64())
		delete(m.bids, name)
	}
}

// checkRounds confirms that charges alone moved wealth: from each owner to the providers of its leases.
func (m *model) checkRounds(t *rapid.T, gs *types.GenesisState, events []abci.Event) {
	cleared := map[string]types.Round{}
	for _, event := range apptest.Events[*types.EventRoundCleared](t, events) {
		cleared[event.Pool] = event.Summary
	}
	gain, slack, results := map[string]float64{}, map[string]float64{}, map[string]state.Result{}
	for _, pool := range gs.Pools {
		name := pool.Pool.Name
		book, err := m.Store().GetBook(m.Context(), pool.Pool)
		require.NoError(t, err)
		results[name] = book.Last
		summary, now := cleared[name]
		if !now {
			continue
		}
		require.NoError(t, m.Auditor().Round(summary, book, m.rounds[name]))
		if summary.Charged.IsPositive() {
			m.paidRounds++
		}
		if m.WasQuiet(name) {
			m.quietRounds++
		}
		checkTerms(t, pool)
		// Where all offers are alike and paid as they host, each task earns the same.
		byTasks := pool.Pool.Settings.Payout == types.PAYOUT_HOSTED && summary.Kinds == nil &&
			!slices.ContainsFunc(pool.Hosts, func(h types.Host) bool { return h.Floor != nil }) &&
			!slices.ContainsFunc(pool.Allocations, func(a types.Allocation) bool { return a.MachineCharge != nil })
		for _, host := range pool.Hosts {
			if !byTasks && host.Earned != nil {
				gain[host.Provider] += float64(host.Earned.Amount.Int64())
			}
		}
		for _, a := range pool.Allocations {
			bid, charge := m.bids[bidName{name, a.Owner, a.Name}], a.Charge.Amount.Int64()
			require.LessOrEqual(t, charge, bid.spend)
			require.True(t, a.Tasks == 0 || bid.deposit >= bid.spend, "a lease runs unpaid")
			bid.deposit -= charge
			gain[a.Owner] -= float64(charge)
			if !byTasks {
				continue
			}
			for _, lease := range a.Leases {
				gain[lease.Provider] += float64(charge) * float64(lease.Tasks) / float64(a.Tasks)
				slack[lease.Provider]++
			}
		}
	}

	worth, total := m.wealth(gs, mt.Denom), int64(0)
	for account, was := range m.worth {
		require.InDelta(t, gain[account], worth[account]-was, slack[account], "the wealth of %s", account)
		total += worth[account] - was
	}
	require.Zero(t, total, "charges differ from earnings")
	m.worth, m.rounds = worth, results
}

// checkTerms holds a round that has just cleared to the terms of its bids and offers, as their owners see them.
func checkTerms(t *rapid.T, pool types.GenesisPool) {
	for i, a := range pool.Allocations {
		bid := pool.Bids[i]
		require.True(t, a.Tasks == 0 || a.Tasks >= bid.Terms.MinTasks)
		require.True(t, bid.Demand == nil || a.Tasks <= bid.Demand.Tasks)
		for _, lease := range a.Leases {
			offer := pool.Offers[slices.IndexFunc(pool.Offers, func(o types.Offer) bool { return o.Provider == lease.Provider && o.Name == lease.Offer })]
			require.True(t, types.Matches(bid.Terms.Selector, offer.Labels))
			require.True(t, bid.Terms.MaxPerOffer == 0 || lease.Tasks <= bid.Terms.MaxPerOffer)
		}
	}
}

func (m *model) checkDeposits(t *rapid.T, gs *types.GenesisState) {
	stored := map[bidName]*signedBid{}
	for _, pool := range gs.Pools {
		for _, bid := range pool.Bids {
			stored[bidName{bid.Pool, bid.Owner, bid.Name}] = &signedBid{bid.Terms.Spend.Amount.Int64(), bid.Deposit.Amount.Int64()}
		}
	}
	require.Equal(t, m.bids, stored)
}

// wealth returns what each account has of a denom, in the bank or in the module.
func (m *model) wealth(gs *types.GenesisState, denom string) map[string]int64 {
	worth := map[string]int64{}
	add := func(account string, coin sdk.Coin) {
		if coin.Denom == denom {
			worth[account] += coin.Amount.Int64()
		}
	}
	for _, account := range m.Accounts {
		worth[account.String()] = m.Balance(account.Address, denom).Int64()
	}
	for _, pool := range gs.Pools {
		add(pool.Pool.Creator, pool.Pool.Bond)
		for _, offer := range pool.Offers {
			add(offer.Provider, offer.Bond)
		}
		for _, bid := range pool.Bids {
			add(bid.Owner, bid.Bond)
			add(bid.Owner, bid.Deposit)
		}
	}
	for _, e := range gs.Earnings {
		add(e.Address, sdk.NewCoin(e.Denom, e.Earned.Add(e.Refunds)))
	}
	return worth
}
