package problem

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/input"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// TestMain fixes rapid's seed. A flag on the command line still wins.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func from(text string) input.Reader {
	return input.Reader{Stdin: strings.NewReader(text), Notify: func(string) {}}
}

func mustRead(t require.TestingT, text string) *Problem {
	p, err := Read(from(text), "-")
	require.NoError(t, err)
	return p
}

func TestDefaultsAndUnits(t *testing.T) {
	p := mustRead(t, "\uFEFF"+`{"capacity": {"memory": "1Ki", "cpu": 9, "disk": 9223372036854775807},
		"claims": [{"id": "a", "task": {"cpu": 0.25}},
		           {"id": "b", "task": {"cpu": "1", "memory": 4}, "weights": {"cpu": 3, "memory": "1e3"}, "max_tasks": "5"}]}`)
	require.Equal(t, []string{"cpu", "disk", "memory"}, p.Resources)
	require.Equal(t, []uint64{900, allocate.MaxAmount, 1024}, p.Round.Capacity)
	require.Equal(t, []market.Bid{
		{Task: []uint64{25, 0, 0}, Weight: 1, Spend: math.NewInt(1)},
		{Task: []uint64{100, 0, 4}, Weights: []uint64{3, 0, 1000}, MaxTasks: 5, Spend: math.NewInt(1003)},
	}, p.Round.Bids)
}

func TestRoundsToTheSafeSideWithANotice(t *testing.T) {
	files := from(`{"resources": [{"name": "cpu", "decimals": 0}], "capacity": {"cpu": 9.5},
		"claims": [{"id": "a", "task": {"cpu": 1.5}}, {"id": "b", "task": {"cpu": 1.5}}]}`)
	var notices []string
	files.Notify = func(notice string) { notices = append(notices, notice) }
	p, err := Read(files, "-")
	require.NoError(t, err)
	require.Equal(t, []uint64{9}, p.Round.Capacity)
	require.Equal(t, []uint64{2}, p.Round.Bids[0].Task)
	require.Len(t, notices, 2)
}

func TestRefusalsNameTheCause(t *testing.T) {
	claim := func(fields string) string {
		return `{"capacity": {"cpu": 9, "memory": 18}, "claims": [{"id": "a", ` + fields + `}]}`
	}
	terms := func(fields string) string { return claim(`"task": {"cpu": 1}, ` + fields) }
	pool := func(fields string) string { return `{"claims": [], ` + fields + `}` }
	var many []string
	for r := range allocate.MaxResources + 1 {
		many = append(many, fmt.Sprintf(`"r%d": 1`, r))
	}

	for _, c := range []struct{ file, want string }{
		{" ", "empty"},
		{"{\n\"capacity\": {,}}", "line 2: this is not JSON"},
		{pool(`"capacity": {"cpu": 1}`) + "{}", "not JSON"},
		{"[]", "line 1: the file holds a JSON array; write an object"},
		{"{\n\n\"claims\": {}}", `line 3: "claims" holds a JSON object; write a list`},
		{"null", `give "capacity" or "offers"`},
		{`{"capacity": {"cpu": 1}}`, `"claims" is missing`},
		{pool(`"capacity": {"cpu": 1}, "offers": []`), `both "capacity" and "offers"`},
		{pool(`"capacity": {}`), "0 resources; give 1 to 16"},
		{pool(`"capacity": {` + strings.Join(many, ",") + `}`), "17 resources; give 1 to 16"},
		{pool(`"capacity": {"cpu": 1, "cpu": 2}`), `duplicate field "capacity.cpu"`},
		{pool(`"capacity": {"cpu": 9223372036854775808}`), "give at most 9223372036854775807"},
		{pool(`"capacity": {"cpu": 1e999999999}`), "out of range"},
		{pool(`"capacity": {"cpu": null}`), "capacity: cpu is null"},
		{pool(`"capacity": {"\u001b[2J": 1}`), "cannot be shown"},
		{pool(`"capacity": {"cpu": 1}, "policy": "fifo"`), `unknown policy "fifo"`},
		{pool(`"capacity": {"cpu": 1}, "weight_unit": 0`), `weight_unit is "0"`},
		{pool(`"offers": [{"id": "n", "capacity": {"cpu": 562949953421312}}]`), `offer number 1, "n": cpu=562949953421312 is too large`},
		{pool(`"offers": [{"id": "n", "capacity": {"cpu": 1}}, {"id": "n", "capacity": {}}]`), `offer number 2, "n": duplicate id`},
		{pool(`"offers": [{"id": "n", "capacity": {"cpu": 1}}, {"id": "m"}]`), `"capacity" is missing`},
		{pool(`"offers": [], "resources": [{"name": "cpu", "decimals": 10}]`), "from 0 to 9"},
		{pool(`"offers": [], "resources": [{"name": "cpu", "reserve_price": -1}]`), `reserve_price is "-1"`},
		{claim(`"task": {"cpu": 1}}, {"id": "a", "task": {"cpu": 2}`), `claim number 2, "a": duplicate id: number 1`},
		{claim(`"task": {"cpu": 1}}, {"task": {"cpu": 2}`), `claim number 2: "id" is missing`},
		{claim(`"task": {"cpu": 0}`), "the task is empty"},
		{claim(`"task": {"cpu": -1}`), "negative"},
		{claim(`"task": {"cpu": true}`), `"true" is not an amount`},
		{claim(`"task": {"gpu": 1}`), `unknown resource "gpu"; use cpu, memory`},
		{claim(`"task": {"memory": "500m"}`), "did you mean 500Mi"},
		{terms(`"wieght": 2`), `unknown field "claims[0].wieght"`},
		{terms(`"weight": 2, "weight": 3`), `duplicate field "claims[0].weight"`},
		{terms(`"weight": 0`), `weight is "0"; give a whole number from 1 to 1000000000000`},
		{terms(`"weight": 1.5`), `weight is "1.5"`},
		{terms(`"weight": ""`), "weight is"},
		{terms(`"weight": 1000000000001`), "from 1 to 1000000000000"},
		{terms(`"weight": 1, "weights": {"cpu": 1}`), `both "weight" and "weights"`},
		{terms(`"weights": {"memory": 1}`), "the task uses cpu"},
		{terms(`"max_tasks": -1`), `max_tasks is "-1"`},
		{terms(`"spend": 1e39`), `spend is "1e39"`},
		{terms(`"member": "lab"`), `unknown member "lab"`},
		{terms(`"leases": [{"offer": "n", "tasks": 1}, {"offer": "n", "tasks": 1}]`), "duplicate offer"},
	} {
		_, err := Read(from(c.file), "-")
		require.ErrorContains(t, err, c.want, c.file)
	}
}

func TestResumeFollowsNames(t *testing.T) {
	p := mustRead(t, `{"offers": [{"id": "m", "capacity": {"cpu": 4}}, {"id": "n", "capacity": {"cpu": 4}}],
		"claims": [{"id": "a", "task": {"cpu": 1}}, {"id": "b", "task": {"cpu": 1}, "leases": [{"offer": "m", "tasks": 1}]}]}`)
	require.NoError(t, p.Resume(from(`{"more": true, "claims": [
		{"id": "left", "leases": [{"offer": "m", "tasks": "5"}]},
		{"id": "a", "leases": [{"offer": "n", "tasks": "3"}, {"offer": "gone", "tasks": "2"}, {"offer": "m", "tasks": 1}]}]}`), "-"))
	require.Equal(t, []market.Lease{{Offer: 0, Tasks: 1}, {Offer: 1, Tasks: 3}}, p.Round.Bids[0].Leases)
	require.Empty(t, p.Round.Bids[1].Leases)
	require.EqualValues(t, 7, p.Lost.Int64())

	require.ErrorContains(t, p.Resume(from(`{"claims": [{"id": "a", "task": {"cpu": 1}}]}`), "-"), "not a result")
}

func TestListsGiveTheSameProblemAsJSON(t *testing.T) {
	offers := filepath.Join(t.TempDir(), "offers.csv")
	require.NoError(t, os.WriteFile(offers, []byte("name,memory,cpu\nn,16Gi,7.5\n"), 0o600))
	p, err := ReadLists(from("name,cpu,weight,max_tasks,deposit\na,250m,30uweight,4,900\n"), offers, "-")
	require.NoError(t, err)
	require.Equal(t, mustRead(t, `{"offers": [{"id": "n", "capacity": {"cpu": 7.5, "memory": "16Gi"}}],
		"claims": [{"id": "a", "task": {"cpu": 0.25}, "weight": 30, "max_tasks": 4}]}`), p)

	_, err = ReadLists(from("name,cpu,weight\na,1,3uweight\nb,1,3stake\n"), offers, "-")
	require.ErrorContains(t, err, `line 3: there are tokens in both "uweight" and "stake"`)
	_, err = ReadLists(from("name,cpu,weight\na,1,3\nb,1,1000000000001\n"), offers, "-")
	require.ErrorContains(t, err, "line 3: weight is")
}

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
			bid.Leases = append(bid.Leases, market.Lease{Offer: o, Tasks: upTo(9)})
		}
		p.Claims, round.Bids = append(p.Claims, fmt.Sprintf("\"bid\" <%d>", i)), append(round.Bids, bid)
	}
	return p
}

func TestWhatIsWrittenClearsTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		var file bytes.Buffer
		require.NoError(t, p.Write(&file))
		read := mustRead(t, file.String())
		require.Equal(t, [][]string{p.Resources, p.Offers, p.Claims, p.Members}, [][]string{read.Resources, read.Offers, read.Claims, read.Members})
		require.Equal(t, fmt.Sprint(p.Round.Bids), fmt.Sprint(read.Round.Bids))

		want, err := market.Clear(p.Round)
		require.NoError(t, err)
		got, err := market.Clear(read.Round)
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(got))
	})
}

// Whatever is read must clear: every limit is checked where the error can name its place.
func FuzzRead(f *testing.F) {
	f.Add(`{"capacity": {"cpu": 9}, "claims": [{"id": "a", "task": {"cpu": "500m"}, "weights": {"cpu": 3}, "max_tasks": 5}]}`)
	f.Add(`{"policy": "drf", "weight_unit": 10, "resources": [{"name": "cpu", "decimals": 3, "reserve_price": 0.5}],
		"offers": [{"id": "n", "capacity": {"cpu": 9}}], "members": [{"id": "m", "weight": 2}],
		"claims": [{"id": "a", "task": {"cpu": 1}, "member": "m", "spend": 7, "leases": [{"offer": "n", "tasks": 2}]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := Read(from(text), "-"); err == nil {
			_, err = market.Clear(p.Round)
			require.NoError(t, err)
		}
	})
}
