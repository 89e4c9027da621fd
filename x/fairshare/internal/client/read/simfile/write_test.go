package simfile

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func drawProblem(t *rapid.T) *Problem {
	p := &Problem{Resources: []string{"memory", "cpu", "example.com/fpga"}}
	upTo := func(most uint64) uint64 { return rapid.Uint64Range(1, most).Draw(t, "number") }
	vector := func(most uint64) []uint64 { return []uint64{upTo(most), upTo(most) - 1, upTo(2) - 1} }
	round := &p.Round
	round.Policy = rapid.SampledFrom(allocate.Policies()).Draw(t, "policy")
	round.WeightUnit = math.NewIntFromUint64(upTo(1e18))
	for range p.Resources {
		price := math.LegacyNewDecWithPrec(int64(upTo(1e18)-1), 18)
		round.Resources = append(round.Resources, market.Resource{Decimals: uint32(upTo(10) - 1), ReservePrice: price})
	}
	for o := range upTo(4) - 1 {
		p.Offers, round.Offers = append(p.Offers, fmt.Sprint("offer/", o)), append(round.Offers, vector(place.MaxOfferAmount))
	}
	for m := range upTo(3) - 1 {
		p.Members, round.Members = append(p.Members, fmt.Sprint("member", m)), append(round.Members, upTo(allocate.MaxWeight))
	}
	for i := range upTo(5) {
		bid := market.Bid{Task: vector(1 << 40), Weight: upTo(allocate.MaxWeight), MaxTasks: upTo(9) - 1}
		bid.Spend = round.WeightUnit.Mul(math.NewIntFromUint64(bid.Weight))
		if round.Members != nil {
			bid.Member, bid.Spend = int(i)%len(round.Members), math.NewIntFromUint64(upTo(1e18)-1)
		} else if upTo(2) == 2 {
			bid.Weight, bid.Weights = 0, []uint64{upTo(9), upTo(9), upTo(9)}
		}
		for o := range round.Offers {
			bid.Leases = append(bid.Leases, market.Lease{Offer: o, Tasks: 1 + upTo(9)})
		}
		p.Claims, round.Bids = append(p.Claims, fmt.Sprintf("\"bid\" <%d>", i)), append(round.Bids, bid)
	}
	drawMachines(p, upTo)
	drawOwners(p, upTo)
	return p
}

// drawMachines adds kinds, selectors, floors, devices and gangs.
func drawMachines(p *Problem, upTo func(uint64) uint64) {
	round := &p.Round
	round.Payout, round.Resources[2].Devices = market.Payout(upTo(2)-1), upTo(2) == 2
	p.LabelKeys = []string{"model"}
	for o := range round.Offers {
		floor := []math.LegacyDec{math.LegacyZeroDec(), math.LegacyNewDecWithPrec(int64(upTo(1e18)), 18), math.LegacyZeroDec()}
		round.Traits = append(round.Traits, market.Traits{Kind: uint8(o), Floor: floor})
		p.Kinds = append(p.Kinds, []types.Label{{Key: "model", Value: fmt.Sprint("m", o)}})
	}
	for i := range round.Bids {
		bid := &round.Bids[i]
		requirement := types.Requirement{Key: []string{"model", "model", "dropped"}[upTo(3)-1], Operator: types.Operator(upTo(4))}
		if requirement.Operator <= types.OPERATOR_NOT_IN {
			requirement.Values = []string{"m0", "m2"}
		}
		p.Selectors = append(p.Selectors, []types.Requirement{requirement})
		for kind, labels := range p.Kinds {
			if requirement.Key == "dropped" || !types.Matches(p.Selectors[i], labels) {
				bid.Excluded |= 1 << kind
			}
		}
		bid.MinTasks, bid.MaxPerOffer = upTo(1+bid.MaxTasks)-1, upTo(3)-1
		for _, l := range bid.Leases {
			if round.Resources[2].Devices && bid.Task[2] > 0 && bid.Task[2] < p.unit(2) {
				bid.Devices = append(bid.Devices, market.DeviceLease{Offer: l.Offer, Tasks: 1}, market.DeviceLease{Offer: l.Offer, Device: 3, Tasks: l.Tasks - 1})
			}
		}
	}
}

// drawOwners adds the owners of an auction, or groups, limits and history.
func drawOwners(p *Problem, upTo func(uint64) uint64) {
	round := &p.Round
	if round.Members == nil {
		round.Pricing, p.Owners = market.Pricing(upTo(2)-1), []string{"owner"}
		for i := range round.Bids {
			round.Bids[i].Owner = int(upTo(2) - 1)
		}
		return
	}
	for i := range round.Bids {
		round.Bids[i].Owner = 1 + round.Bids[i].Member
	}
	round.History, round.Guarantee, p.Turn, p.HalfLife = true, uint32(upTo(101)-1), 5*time.Hour, 7*24*time.Hour
	position := func(groups int) market.Position {
		return market.Position{
			Group: int(upTo(uint64(groups)+1) - 1), Limit: []uint64{market.NoLimit, upTo(1<<50) - 1, market.NoLimit},
			Past: []market.Past{{Hi: upTo(1<<64 - 1), Lo: upTo(1<<64 - 1)}, {Lo: upTo(1 << 40)}, {}},
		}
	}
	for g := range int(upTo(4) - 1) {
		p.Groups, round.Groups = append(p.Groups, fmt.Sprint("group", g)), append(round.Groups, market.Group{Weight: upTo(9), Position: position(g)})
	}
	for range round.Members {
		round.Positions = append(round.Positions, position(len(p.Groups)))
	}
}

func TestWhatIsWrittenClearsTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		var file bytes.Buffer
		require.NoError(t, p.Write(&file))
		read := mustRead(t, file.String())
		require.Equal(t, [][]string{p.Resources, p.Offers, p.Claims, p.Members}, [][]string{read.Resources, read.Offers, read.Claims, read.Members})
		require.Equal(t, p.Groups, read.Groups)
		require.Equal(t, fmt.Sprint(p.Round), strings.ReplaceAll(fmt.Sprint(read.Round), "<nil>", math.LegacyZeroDec().String()))
		if p.Round.History {
			require.Equal(t, 33600*time.Millisecond, read.HalfLife, "33.6 turns of a second")
		}

		want, err := market.Clear(p.Round)
		require.NoError(t, err)
		got, err := market.Clear(read.Round)
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(got))
	})
}
