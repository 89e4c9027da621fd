package cli_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestExplain(t *testing.T) {
	s := serve(t, nil)
	s.market("lab", types.WEIGHTING_AUCTION)
	explain := func(name string) string { return s.query("explain lab " + s.alice.String() + " " + name) }
	s.bid(s.alice, "lab", "huge", types.BidTerms{Task: amounts(32, 1), Spend: tokens(100)})
	s.bid(s.alice, "lab", "poor", types.BidTerms{Task: amounts(8, 1), Spend: tokens(10)})
	s.bid(s.alice, "lab", "gone", types.BidTerms{Task: amounts(1, 9), Spend: tokens(900), MaxTasks: 1})
	s.bid(s.alice, "lab", "share", types.BidTerms{Task: amounts(7, 1), Spend: tokens(1000)})
	require.Contains(t, explain("huge"), "Bid huge was placed after the last round of pool lab, so it has no tasks yet.\n"+
		"Its deposit of 10000uweight covers at least 100 more rounds.\n")

	s.Block(time.Hour)
	s.MustDeliver(s.alice, &types.MsgCancelBid{Owner: s.alice.String(), Pool: "lab", Name: "gone"})
	for name, sentences := range map[string][]string{
		"huge": {"got 0 tasks of cpu=32,memory=1Gi.", "No single offer is large enough", "It paid nothing."},
		"poor": {"Its spend buys no more tasks at the pool's reserve prices"},
		"gone": {"dominant resource is memory: one task takes 6.25% of the pool's 144Gi", "its cap allows", "Its leases hold until the next round."},
		"share": {
			"dominant resource is cpu: one task takes 12.5% of the pool's 56", "Its entitlement", "Its bottleneck was cpu", "The clearing price of cpu was",
		},
	} {
		text := explain(name)
		for _, sentence := range sentences {
			require.Contains(t, text, sentence)
		}
	}
	require.Contains(t, s.run("explain lab "+s.alice.String()+" never").Stderr, "has no bid never in pool lab")
}

func TestExplainCountsTheRoundsThatADepositRuns(t *testing.T) {
	s := serve(t, nil)
	s.market("lab", types.WEIGHTING_AUCTION)
	s.MustDeliver(s.alice, &types.MsgPlaceBid{
		Owner: s.alice.String(), Pool: "lab", Name: "a", Terms: types.BidTerms{Task: amounts(2, 2), Spend: tokens(600), MaxTasks: 2}, Deposit: tokens(2000),
		MinRoundDuration: new(time.Hour),
	})
	s.Block(time.Hour)
	said := decode[struct {
		Covered string `json:"rounds_covered"`
		AtSpend string `json:"rounds_covered_at_spend"`
	}](t, s.query("explain lab "+s.alice.String()+" a -o json"))

	ran := 0
	for s.Block(time.Hour); s.allocations()["a"].Tasks > 0; s.Block(time.Hour) {
		ran++
	}
	require.Equal(t, strconv.Itoa(ran), said.Covered)
	require.NotEqual(t, said.AtSpend, said.Covered)
}

func TestExplainNamesThePriceSetterAndATieOnAge(t *testing.T) {
	t.Parallel()
	s := serve(t, nil)
	s.unlike(types.WEIGHTING_AUCTION, func(settings *types.PoolSettings) { settings.Pricing = types.PRICING_SECOND_PRICE })
	terms := types.BidTerms{Task: gpus(4000), Spend: tokens(1000), Selector: onModel("h100")}
	s.bid(s.alice, "lab", "first", terms)
	s.bid(s.bob, "lab", "second", terms)
	s.bid(s.bob, "lab", "nowhere", types.BidTerms{Task: gpus(1000), Spend: tokens(10), Selector: onModel("b200")})
	s.bid(s.bob, "lab", "gang", types.BidTerms{Task: gpus(1000), Spend: tokens(10), Selector: onModel("t4"), MinTasks: 3, MaxPerOffer: 1})
	s.Block(time.Hour)
	s.shows(map[string]string{
		"explain lab ALICE first": `of gpu on model=h100 machines was 250uweight, at which bid second of BOB was turned away.\n` +
			` ?A task costs 4 gpu × 250uweight = 1000uweight.`,
		"explain lab BOB second":  `It lost to bid first of ALICE, .* the older bid wins a tie.`,
		"explain lab BOB nowhere": `its selector \(model=b200\) allows .* were model=h100; model=t4.`,
		"explain lab BOB gang":    `all of its --min-tasks \(3\) or none`,
		"round lab":               `model=h100 1 gpu 4 4 100% yes 250uweight second of BOB\n`,
	})
}

func TestExplainSaysWhenHistoryHoldsABidBack(t *testing.T) {
	t.Parallel()
	s := serve(t, nil)
	s.team()
	s.MustDeliver(s.alice, &types.MsgCancelBid{Owner: s.alice.String(), Pool: "lab", Name: "train"})
	terms := types.BidTerms{Task: gpus(2000), Weight: 1, Spend: tokens(100)}
	s.bid(s.bob, "lab", "notebook", terms)
	for range 6 {
		s.Block(time.Hour)
	}
	s.bid(s.provider, "lab", "late", terms)
	s.Block(time.Hour)
	const figures = ` Recent use against part by weight is [\d.]+% against \d+% for its owner.*The next turn begins`
	s.shows(map[string]string{
		"explain lab BOB notebook":  `(?s)got 0 tasks.*History held it back.*` + figures,
		"explain lab PROVIDER late": `(?s)got 4 tasks.*room goes first to those who used less lately.` + figures,
	})
}

func TestTheChainAndTheSimulatorExplainAMarketInTheSameWords(t *testing.T) {
	for name, c := range map[string]struct {
		build func(served)
		// phrases show that the market meets the rules that it is meant to.
		phrases []string
	}{
		"proportional": {func(s served) {
			s.market("lab", types.WEIGHTING_AUCTION)
			s.bid(s.alice, "lab", "small", types.BidTerms{Task: amounts(1, 1), Spend: tokens(900), MaxTasks: 2})
		}, []string{"the whole pool is worth", "A task costs"}},
		"per resource": {func(s served) { s.market("lab", types.WEIGHTING_AUCTION_PER_RESOURCE) }, []string{"its whole spend buys"}},
		"second price": {func(s served) {
			s.unlike(types.WEIGHTING_AUCTION, func(settings *types.PoolSettings) { settings.Pricing = types.PRICING_SECOND_PRICE })
			s.bid(s.alice, "lab", "whole", types.BidTerms{Task: gpus(4000), Spend: tokens(1000), MaxTasks: 1})
			s.bid(s.bob, "lab", "rival", types.BidTerms{Task: gpus(4000), Spend: tokens(400), MaxTasks: 1})
			s.bid(s.bob, "lab", "cards", types.BidTerms{Task: gpus(1000), Spend: tokens(30), Selector: onModel("t4")})
			s.bid(s.alice, "lab", "halves", types.BidTerms{Task: gpus(500), Spend: tokens(20), Selector: onModel("t4")})
		}, []string{"on model=t4 machines", "was turned away", "own bid"}},
		"members":        {served.team, []string{"no clearing price", "Meeting the floors"}},
		"reserve prices": {func(s served) { s.market("lab", types.WEIGHTING_ASSIGNED) }, []string{"At the reserve prices"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := serve(t, nil)
			c.build(s)
			exported := file(t, "lab.json", s.query("export lab"))
			simulated := decode[struct {
				Explanation struct {
					Charges []struct {
						ID    string
						Steps []string
					}
				}
			}](t, nodetest.MustRun(t, nodetest.Command(t, "sim", "allocate", exported, "--explain", "-o", "json")))
			inSimulator, all := map[string][]string{}, ""
			for _, charge := range simulated.Explanation.Charges {
				inSimulator[charge.ID], all = charge.Steps, all+strings.Join(charge.Steps, " ")
			}
			for _, phrase := range c.phrases {
				require.Contains(t, all, phrase)
			}

			s.Block(time.Hour)
			onChain := map[string][]string{}
			for name, a := range s.allocations() {
				for line := range strings.Lines(s.query("explain lab " + a.Owner + " " + name)) {
					// The steps are the indented lines. The simulator's money has no denom.
					if step, is := strings.CutPrefix(line, "  "); is {
						id := a.Owner + "/" + name
						onChain[id] = append(onChain[id], strings.ReplaceAll(strings.TrimSpace(step), "uweight", ""))
					}
				}
			}
			require.Equal(t, onChain, inSimulator)
		})
	}
}
