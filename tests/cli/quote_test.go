package cli_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var weightings = []types.Weighting{types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION_PER_RESOURCE, types.WEIGHTING_ASSIGNED}

type lease struct {
	Provider, Offer string
	Tasks           uint64 `json:",string"`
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
		require.Equal(t, q.Leases[i], lease(l))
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

func TestExportReproducesTheRoundInTheSimulator(t *testing.T) {
	type result struct {
		Claims []struct {
			ID, Charge string
			Tasks      uint64 `json:",string"`
			Leases     []lease
		}
	}
	for _, weighting := range weightings {
		t.Run(weighting.String(), func(t *testing.T) {
			s := serve(t, nil)
			s.market("lab", weighting)
			s.MustDeliver(s.provider, &types.MsgPlaceOffer{Provider: s.provider.String(), Pool: "lab", Name: "a", Capacity: amounts(5, 20)})
			exported := file(t, "lab.json", s.query("export lab"))
			simulated := decode[result](t, nodetest.MustRun(t, nodetest.Command(t, "sim", "allocate", exported, "--output", "json")))

			s.Block(time.Hour)
			cleared := s.allocations()
			require.Len(t, simulated.Claims, len(cleared))
			for _, claim := range simulated.Claims {
				charge, _ := math.NewIntFromString(claim.Charge)
				for i, l := range claim.Leases {
					claim.Leases[i].Provider, claim.Leases[i].Offer, _ = strings.Cut(l.Offer, "/")
				}
				require.Positive(t, claim.Tasks)
				quote{Tasks: claim.Tasks, Charge: sdk.NewCoin("uweight", charge), Leases: claim.Leases}.
					requireIs(t, cleared[strings.TrimPrefix(claim.ID, s.bob.String()+"/")])
			}
		})
	}
}
