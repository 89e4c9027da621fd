package cli_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var weightings = []types.Weighting{types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION_PER_RESOURCE, types.WEIGHTING_ASSIGNED}

type lease struct {
	Provider, Offer string
	Tasks           uint64 `json:",string"`
	Devices         []deviceTasks
}

type deviceTasks struct {
	Device json.Number
	Tasks  uint64 `json:",string"`
}

type quote struct {
	Weight        string
	Spend, Charge sdk.Coin
	Tasks         uint64 `json:",string"`
	Leases        []lease
}

// terms are those of a bid for the quote's weight.
func (q quote) terms(t *testing.T, task []types.Amount) types.BidTerms {
	t.Helper()
	terms := types.BidTerms{Task: task, Spend: q.Spend}
	for part := range strings.SplitSeq(q.Weight, ",") {
		if resource, text, found := strings.Cut(part, "="); found {
			coin, err := sdk.ParseCoinNormalized(text)
			require.NoError(t, err)
			terms.ResourceSpends = append(terms.ResourceSpends, types.ResourceSpend{Resource: resource, Amount: coin.Amount})
		} else if weight, plain := math.NewIntFromString(part); plain {
			terms.Weight = weight.Uint64()
		}
	}
	return terms
}

func (q quote) requireIs(t *testing.T, got types.Allocation) {
	t.Helper()
	require.Equal(t, q.Tasks, got.Tasks)
	require.Equal(t, q.Charge.String(), got.Charge.String())
	require.Len(t, got.Leases, len(q.Leases))
	for i, l := range got.Leases {
		want := lease{Provider: l.Provider, Offer: l.Offer, Tasks: l.Tasks}
		if l.Devices != nil {
			for _, on := range l.Devices.On {
				want.Devices = append(want.Devices, deviceTasks{json.Number(fmt.Sprint(on.Device)), on.Tasks})
			}
		}
		require.Equal(t, want, q.Leases[i])
	}
}

func TestQuoteIsTheNextRound(t *testing.T) {
	for _, weighting := range weightings {
		t.Run(weighting.String(), func(t *testing.T) {
			s := serve(t, nil)
			s.market("lab", weighting)

			found := decode[quote](t, s.query("quote lab cpu=2,memory=4Gi --tasks 9 -o json --owner "+s.alice.String()))
			require.GreaterOrEqual(t, found.Tasks, uint64(9))
			s.bid(s.alice, "lab", "new", found.terms(t, amounts(2, 4)))
			s.Block(time.Hour)
			found.requireIs(t, s.allocations()["new"])

			weight := map[types.Weighting]string{
				types.WEIGHTING_AUCTION: "2000uweight", types.WEIGHTING_AUCTION_PER_RESOURCE: "cpu=10uweight,memory=900uweight",
				types.WEIGHTING_ASSIGNED: "7 --spend 50uweight",
			}[weighting]
			update := decode[quote](t, s.query(fmt.Sprintf("quote lab cpu=1,memory=7Gi --weight %s --owner %s --name deep -o json", weight, s.bob)))
			require.Positive(t, update.Tasks)
			s.bid(s.bob, "lab", "deep", update.terms(t, amounts(1, 7)))
			s.Block(time.Hour)
			update.requireIs(t, s.allocations()["deep"])
		})
	}
}

func TestQuoteFindsTheEdge(t *testing.T) {
	s := serve(t, func(p *types.Params) { p.MaxBids = 3 })
	s.market("lab", types.WEIGHTING_AUCTION)
	found := decode[quote](t, s.query("quote lab cpu=2,memory=4Gi --tasks 9 -o json"))
	less := decode[quote](t, s.query("quote lab cpu=2,memory=4Gi -o json --weight "+found.Spend.Sub(tokens(10)).String()))
	require.Less(t, less.Tasks, uint64(9))

	s.bid(s.alice, "lab", "third", types.BidTerms{Task: amounts(1, 1), Spend: tokens(500)})
	require.Contains(t, squeezed(s.query("quote lab cpu=1 --tasks 1")), "Weight 510uweight\n", "a full pool takes only what outbids")

	s.market("team", types.WEIGHTING_ASSIGNED)
	for line, want := range map[string]string{
		"lab cpu=2 --tasks 100":                 "no weight gets 100 tasks in pool lab now; the most is 27",
		"lab cpu=32 --tasks 1":                  "the most is 0 (limit: no offer fits)",
		"lab cpu=2 --weight 10uweight":          "pool lab is full",
		"lab cpu=2 --tasks 3 --max-tasks 2":     "the cap of 2 is below the 3 tasks wanted",
		"lab cpu=2":                             "give the --weight to price",
		"lab cpu=2 --tasks 1 --name deep":       "say whose with --owner",
		"lab tpu=2 --tasks 1":                   `pool lab has no resource "tpu"`,
		"team cpu=2 --tasks 1":                  "say who would bid with --owner",
		"gone cpu=2 --tasks 1":                  "gone",
		"lab cpu=2 --tasks 1 --height 10000000": "height",
	} {
		result := s.run("quote " + line)
		require.Equal(t, 1, result.ExitCode, line)
		require.Contains(t, result.Stderr, want)
	}
}

func TestQuoteKnowsSecondPriceSelectorsGangsAndCards(t *testing.T) {
	t.Parallel()
	s := serve(t, nil)
	s.unlike(types.WEIGHTING_AUCTION, func(settings *types.PoolSettings) { settings.Pricing = types.PRICING_SECOND_PRICE })
	s.bid(s.bob, "lab", "rival", types.BidTerms{Task: gpus(1000), Spend: tokens(300)})
	s.Block(time.Hour)

	const line = "quote lab gpu=0.5 --tasks 4 --min-tasks 4 --max-tasks 4 --max-per-offer 2 --selector model=t4"
	s.shows(map[string]string{line: `(?s)Selector model=t4\nGang at least 4 tasks, or none\n.*Tasks 4\n.*old-2 2 model=t4 . on #`})
	found := decode[quote](t, s.query(line+" -o json"))
	terms := found.terms(t, gpus(500))
	terms.MinTasks, terms.MaxTasks, terms.MaxPerOffer, terms.Selector = 4, 4, 2, onModel("t4")
	s.bid(s.alice, "lab", "new", terms)
	s.Block(time.Hour)
	found.requireIs(t, s.allocations()["new"])
	require.NotEmpty(t, found.Leases[0].Devices)
}

func TestQuoteFindsTheSpendThatFloorsAskFor(t *testing.T) {
	t.Parallel()
	s := serve(t, nil)
	s.team()
	const line = "quote lab gpu=1 --name train --owner ALICE "
	s.shows(map[string]string{line + "--tasks 3 --selector model=h100": `Tasks 3\nCharge 15uweight of at most 15uweight`})
	require.Contains(t, s.run(strings.Replace(line, "ALICE", s.alice.String(), 1)+"--tasks 4").Stderr, "the most is 3 (limit: gpu limit of physics)")
}

// requireExportGivesTheNextRound clears a round of pool lab, after the simulator has run its export.
func (s served) requireExportGivesTheNextRound() {
	t := s.t
	t.Helper()
	exported := file(t, "lab.json", s.query("export lab"))
	simulated := decode[struct {
		Claims []struct {
			ID, Charge string
			Tasks      uint64 `json:",string"`
			Leases     []lease
		}
	}](t, nodetest.MustRun(t, nodetest.Command(t, "sim", "allocate", exported, "--output", "json")))

	s.Block(time.Hour)
	cleared, tasks := s.allocations(), uint64(0)
	require.Len(t, simulated.Claims, len(cleared))
	for _, claim := range simulated.Claims {
		charge, _ := math.NewIntFromString(claim.Charge)
		for i, l := range claim.Leases {
			claim.Leases[i].Provider, claim.Leases[i].Offer, _ = strings.Cut(l.Offer, "/")
		}
		_, name, _ := strings.Cut(claim.ID, "/")
		quote{Tasks: claim.Tasks, Charge: sdk.NewCoin("uweight", charge), Leases: claim.Leases}.requireIs(t, cleared[name])
		tasks += claim.Tasks
	}
	require.Positive(t, tasks)
}

func TestExportReproducesTheRoundInTheSimulator(t *testing.T) {
	for _, weighting := range weightings {
		t.Run(weighting.String(), func(t *testing.T) {
			s := serve(t, nil)
			s.market("lab", weighting)
			s.MustDeliver(s.provider, &types.MsgPlaceOffer{Provider: s.provider.String(), Pool: "lab", Name: "a", Capacity: amounts(5, 20)})
			s.requireExportGivesTheNextRound()
		})
	}
	t.Run("second-price on unlike machines", func(t *testing.T) {
		s := serve(t, nil)
		s.unlike(types.WEIGHTING_AUCTION, func(settings *types.PoolSettings) {
			settings.Pricing, settings.Payout = types.PRICING_SECOND_PRICE, types.PAYOUT_POOLED
		})
		s.bid(s.alice, "lab", "gang", types.BidTerms{Task: gpus(1000), Spend: tokens(900), MinTasks: 3, MaxPerOffer: 1})
		s.bid(s.alice, "lab", "parts", types.BidTerms{Task: gpus(300), Spend: tokens(200), Selector: onModel("t4")})
		s.bid(s.bob, "lab", "large", types.BidTerms{Task: gpus(2000), Spend: tokens(500), Selector: onModel("h100")})
		s.bid(s.bob, "lab", "idle", types.BidTerms{Task: gpus(1000), Spend: tokens(500)})
		s.requireExportGivesTheNextRound()
		s.MustDeliver(s.bob, &types.MsgSetDemand{Owner: s.bob.String(), Pool: "lab", Name: "large", Demand: &types.Demand{Tasks: 1}})
		s.requireExportGivesTheNextRound()
	})
	t.Run("through turns", func(t *testing.T) {
		s := serve(t, nil)
		s.team()
		terms := types.BidTerms{Task: gpus(4000), Weight: 1, Spend: tokens(20)}
		s.bid(s.bob, "lab", "notebook", terms)
		s.bid(s.provider, "lab", "other", terms)
		holders := map[bool]bool{}
		for range 7 {
			s.requireExportGivesTheNextRound()
			holders[s.allocations()["other"].Tasks > 0] = true
		}
		require.Len(t, holders, 2, "history changes the result")
	})
}
