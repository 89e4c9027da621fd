package simfile

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cosmossdk.io/math"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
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

func from(text string) listfile.Reader {
	return listfile.Reader{Stdin: strings.NewReader(text), Notify: func(string) {}}
}

func mustRead(t require.TestingT, text string) *Problem {
	p, err := Read(from(text), "-", Settings{})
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
	p, err := Read(files, "-", Settings{})
	require.NoError(t, err)
	require.Equal(t, []uint64{9}, p.Round.Capacity)
	require.Equal(t, []uint64{2}, p.Round.Bids[0].Task)
	require.Len(t, notices, 2)
}

// nested returns a list of groups, each in the one before.
func nested(depth int) string {
	groups := `{"id": "1"}`
	for g := 2; g <= depth; g++ {
		groups += fmt.Sprintf(`, {"id": "%d", "group": "%d"}`, g, g-1)
	}
	return groups
}

func TestWhatMayBeASlipGetsANotice(t *testing.T) {
	const offers = `"offers": [{"id": "n", "capacity": {"gpu": 8, "memory": "1Gi"}, "labels": {"model": "t4"}}],
		"resources": [{"name": "GPU", "devices": true}]`
	for claim, want := range map[string]string{
		`"task": {"gpu": 1}, "selector": "model=h100"`:  `no offer matches "model=h100"`,
		`"task": {"gpu": 1}, "selector": "site!=north"`: `names the label key "site", which no offer has`,
		`"task": {"gpu": 3}, "min_tasks": 3`:            `the gang "a" needs more gpu than the pool has`,
		`"task": {"gpu": 1}`:                            `no offer or task names the resource "GPU"`,
		`"task": {"memory": 512}`:                       "memory=512 has no suffix",
	} {
		files, notices := from(`{`+offers+`, "claims": [{"id": "a", `+claim+`}]}`), ""
		files.Notify = func(notice string) { notices += notice }
		_, err := Read(files, "-", Settings{})
		require.NoError(t, err)
		require.Contains(t, notices, want)
	}
}

func TestOwnersGroupsAndPods(t *testing.T) {
	p := mustRead(t, `{"capacity": {"cpu": 9, "pods": 3}, "claims": [{"id": "a", "task": {"cpu": 1}},
		{"id": "b", "task": {"cpu": 1, "pods": 0}, "owner": "a"}, {"id": "c", "task": {"cpu": 1}}]}`)
	bids := p.Round.Bids
	require.Equal(t, []int{1, 1, 0}, []int{bids[0].Owner, bids[1].Owner, bids[2].Owner})
	require.Equal(t, [][]uint64{{1, 1}, {1, 0}}, [][]uint64{bids[0].Task, bids[1].Task})

	p = mustRead(t, `{"capacity": {"cpu": 9, "gpu": 1}, "groups": [`+nested(4)+`], "members": [{"id": "m", "group": "4", "limit": {"gpu": 0}}], "claims": []}`)
	require.Equal(t, []market.Position{{Group: 4, Limit: []uint64{market.NoLimit, 0}}}, p.Round.Positions)
}

func TestRefusalsNameTheCause(t *testing.T) {
	claim := func(fields string) string {
		return `{"capacity": {"cpu": 9, "memory": 18}, "claims": [{"id": "a", ` + fields + `}]}`
	}
	terms := func(fields string) string { return claim(`"task": {"cpu": 1}, ` + fields) }
	pool := func(fields string) string { return `{"claims": [], ` + fields + `}` }
	assigned := func(fields string) string { return pool(`"capacity": {"cpu": 1}, "members": [], ` + fields) }
	var many, kinds []string
	for kind := range place.MaxKinds + 1 {
		kinds = append(kinds, fmt.Sprintf(`{"id": "%d", "capacity": {"cpu": 1}, "labels": {"model": "%[1]d"}}`, kind))
	}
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
		{terms(`"min_tasks": 4, "max_tasks": 3`), "a gang needs a cap of at least its size"},
		{terms(`"selector": "model in a100"`), "is not a selector"},
		{terms(`"leases": [{"offer": "n", "tasks": 2, "devices": [{"device": 0, "tasks": 1}]}]`), "make them add up"},
		{terms(`"leases": [{"offer": "n", "tasks": 1, "devices": [{"device": 256, "tasks": 1}]}]`), "from 0 to 255"},
		{pool(`"capacity": {"cpu": 1}, "pricing": "dutch"`), `unknown pricing "dutch"; use proportional or second-price`},
		{pool(`"capacity": {"cpu": 1}, "payout": "even"`), `unknown payout "even"`},
		{pool(`"capacity": {"cpu": 1}, "half_life": 5`), "an auction has no history"},
		{pool(`"capacity": {"cpu": 1}, "groups": [{"id": "g"}]`), `give "members" too`},
		{assigned(`"pricing": "second-price"`), "second-price is for auctions"},
		{assigned(`"half_life": "7d"`), "give a number of turns"},
		{assigned(`"half_life": "30m"`), "give a number of turns"},
		{assigned(`"guarantee": 101`), "from 0 to 100"},
		{assigned(`"groups": [{"id": "a", "group": "b"}]`), `group number 1, "a": unknown group "b"`},
		{assigned(`"groups": [{"id": "a", "group": "b"}, {"id": "b", "group": "a"}]`), `a cycle, "a" in "b" in "a"`},
		{assigned(`"groups": [` + nested(5) + `]`), "at most 4 levels deep"},
		{assigned(`"groups": [{"id": "a", "limit": {"gpu": 1}}]`), `limit: unknown resource "gpu"`},
		{assigned(`"half_life": 1, "groups": [{"id": "a", "past": {"cpu": 1e29}}]`), "past: cpu=1e29 is too large"},
		{pool(`"offers": [{"id": "n", "capacity": {"cpu": 1}, "floor": {"cpu": -1}}]`), `floor: cpu is "-1"`},
		{pool(`"offers": [{"id": "n", "capacity": {"cpu": 1}, "labels": {"model": "a b"}}]`), `model is "a b"`},
		{pool(`"offers": [{"id": "n", "capacity": {"cpu": 1}, "labels": {"a": "1", "b": "1", "c": "1", "d": "1", "e": "1"}}]`), "at most 4"},
		{pool(`"labels": ["site"], "offers": [{"id": "n", "capacity": {"cpu": 1}, "labels": {"model": "a"}}]`), `no label key "model"`},
		{pool(`"offers": [` + strings.Join(kinds, ",") + `]`), "would make kind number 65"},
		{pool(`"offers": [], "resources": [{"name": "a", "devices": true}, {"name": "b", "devices": true}]`), "at most one"},
		{pool(`"offers": [], "resources": [{"name": "a", "devices": "yes"}]`), "write true or false"},
		{pool(`"offers": [{"id": "n", "capacity": {"gpu": 1.5}}], "resources": [{"name": "gpu", "devices": true}]`), "not a number of devices"},
		{
			`{"offers": [], "resources": [{"name": "gpu", "devices": true}], "claims": [{"id": "a", "task": {"gpu": 1.5}}]}`,
			"gpu=1.5 is neither a part of one device nor a whole number",
		},
		{`{"offers": [], "labels": ["model"], "claims": [{"id": "a", "task": {"gpu": 1}, "selector": "modle=x"}]}`, `unknown label key "modle"`},
		{terms(`"member": "lab"`), `unknown member "lab"`},
		{terms(`"leases": [{"offer": "n", "tasks": 1}, {"offer": "n", "tasks": 1}]`), "duplicate offer"},
	} {
		_, err := Read(from(c.file), "-", Settings{})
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
	require.NoError(t, os.WriteFile(offers, []byte("name,memory,cpu,gpu,model,floor_memory\nn,16Gi,7.5,1,t4,0.5uweight/Gi\n"), 0o600))
	var settings Settings
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	settings.AddFlags(flags)
	require.NoError(t, flags.Parse(strings.Fields("--payout pooled --devices gpu --reserve cpu=2uweight --members ann=3,ben --half-life 24 --guarantee 50")))
	p, err := ReadLists(from("name,cpu,weight,max_tasks,deposit,owner,model,min_tasks,max_per_offer\na,250m,30uweight,4,900,ann,t4,2,3\n"), offers, "-", settings)
	require.NoError(t, err)
	require.Equal(t, mustRead(t, `{"payout": "pooled", "half_life": 24, "guarantee": 50,
		"resources": [{"name": "cpu", "reserve_price": 2}, {"name": "gpu", "devices": true}],
		"offers": [{"id": "n", "capacity": {"cpu": 7.5, "memory": "16Gi", "gpu": 1}, "labels": {"model": "t4"}, "floor": {"memory": "0.5/Gi"}}],
		"members": [{"id": "ann", "weight": 3}, {"id": "ben"}],
		"claims": [{"id": "a", "task": {"cpu": 0.25}, "weight": 30, "max_tasks": 4, "member": "ann", "selector": "model=t4",
			"min_tasks": 2, "max_per_offer": 3}]}`), p)
	require.Equal(t, "0.000000000465661287", p.Round.Traits[0].Floor[2].String())

	_, err = ReadLists(from("name,cpu,weight\na,1,3uweight\nb,1,3stake\n"), offers, "-", Settings{})
	require.ErrorContains(t, err, `line 3: there are tokens in both "uweight" and "stake"`)
	_, err = ReadLists(from("name,cpu,weight\na,1,3\nb,1,1000000000001\n"), offers, "-", Settings{})
	require.ErrorContains(t, err, "line 3: weight is")
}

// Whatever is read must clear: every limit is checked where the error can name its place.
func FuzzRead(f *testing.F) {
	f.Add(`{"capacity": {"cpu": 9}, "claims": [{"id": "a", "task": {"cpu": "500m"}, "weights": {"cpu": 3}, "max_tasks": 5}]}`)
	f.Add(`{"policy": "drf", "weight_unit": 10, "resources": [{"name": "cpu", "decimals": 3, "reserve_price": 0.5}],
		"offers": [{"id": "n", "capacity": {"cpu": 9}}], "members": [{"id": "m", "weight": 2}],
		"claims": [{"id": "a", "task": {"cpu": 1}, "member": "m", "spend": 7, "leases": [{"offer": "n", "tasks": 2}]}]}`)
	f.Add(`{"half_life": 2, "guarantee": 5, "payout": "pooled", "resources": [{"name": "gpu", "devices": true}],
		"offers": [{"id": "n", "capacity": {"gpu": 2}, "labels": {"k": "v"}, "floor": {"gpu": 1}}],
		"groups": [{"id": "g", "limit": {"gpu": 1}}], "members": [{"id": "m", "group": "g", "past": {"gpu": 1.5}}],
		"claims": [{"id": "a", "task": {"gpu": 0.5}, "member": "m", "selector": "k=v", "min_tasks": 2, "max_per_offer": 3,
			"leases": [{"offer": "n", "tasks": 2, "devices": [{"device": 1, "tasks": 2}]}]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := Read(from(text), "-", Settings{}); err == nil {
			_, err = market.Clear(p.Round)
			require.NoError(t, err)
		}
	})
}
