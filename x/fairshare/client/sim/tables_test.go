package sim

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// words drops a table's alignment.
func words(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = strings.Join(strings.Fields(line), " ")
	}
	return strings.Join(lines, "\n")
}

func TestTablesAndWorking(t *testing.T) {
	const cards = `"resources": [{"name": "gpu", "devices": true}], `
	for file, rows := range map[string][]string{
		`{"capacity": {"gpu": 1}, "claims": [{"id": "a", "task": {"gpu": 1}}, {"id": "b", "task": {"gpu": 1}}]}`: {"b a (older)"},
		`{"capacity": {"cpu": 59, "memory": 19}, "claims": [{"id": "a", "task": {"cpu": 30, "memory": 1}, "weight": 900, "max_tasks": 1},
			{"id": "b", "task": {"memory": 1}, "weight": 180}]}`: {
			"a pays 97:\nThe clearing price of memory was 10, so the whole pool is worth 19 memory × 10 = 190.\n" +
				"A task takes 30/59 of the pool's cpu, its largest part of any resource, so it costs 190 × 30/59 = 96.6102.\n" +
				"For 1 task that is 1 × 96.6102 = 96.6102.\nThat is rounded up to 97.\n",
			"b pays 180:\nThe clearing price of memory was 10.\nA task costs 1 memory × 10 = 10.\n",
		},
		`{"capacity": {"gpu": 8}, "claims": [{"id": "a", "task": {"gpu": 1}, "weight": 30, "spend": 12}, {"id": "b", "task": {"gpu": 1}, "weight": 10}]}`: {
			"So its whole spend buys (30/40) ÷ (1/8) ÷ 1 = 6 tasks, and each costs 12 ÷ 6 = 2.",
		},
		`{"pricing": "second-price", "capacity": {"gpu": 8}, "claims": [{"id": "a", "task": {"gpu": 1}, "weight": 1000, "max_tasks": 8},
			{"id": "b", "task": {"gpu": 1}, "weight": 10}]}`: {
			"a pays 80:\nThe clearing price of gpu was 10, at which bid b was turned away.\nA task costs 1 gpu × 10 = 10.\nFor 8 tasks that is 8 × 10 = 80.",
		},
		`{"pricing": "second-price", "offers": [{"id": "big", "capacity": {"gpu": 2}}, {"id": "m", "capacity": {"gpu": 1}}, {"id": "n", "capacity": {"gpu": 1}}],
			"claims": [{"id": "a", "task": {"gpu": 2}, "weight": 900, "max_tasks": 1}, {"id": "b", "task": {"gpu": 2}, "weight": 100, "max_tasks": 1}]}`: {
			"CLAIM LOST TO MACHINE CHARGE\na - 100\nb a -", "Keeping other owners' tasks off its machines adds 100, which makes 100.",
		},
		`{` + cards + `"offers": [{"id": "m", "capacity": {"gpu": 2}, "labels": {"model": "t4"}, "floor": {"gpu": 5}}, {"id": "n", "capacity": {"gpu": 1}}],
			"claims": [{"id": "a", "task": {"gpu": 0.6}, "weight": 99, "max_tasks": 2, "selector": "model=t4"}]}`: {
			"CLAIM FLOOR CHARGE DEVICES\na 6 m#0=1,m#1=1", "model=t4 gpu 2 1.2 60%", "no labels gpu 1 0 0%", "m gpu=5 6", "floors of its offers adds 6",
			"Steps and levels are not shown, as the pool is shared kind by kind.",
		},
		`{"capacity": {"gpu": 16}, "half_life": 9, "groups": [{"id": "g", "weight": 3, "limit": {"gpu": 4}}],
			"members": [{"id": "m", "group": "g", "past": {"gpu": 8}, "weight": 2}, {"id": "n", "limit": {"gpu": 2}}],
			"claims": [{"id": "a", "task": {"gpu": 1}, "member": "m"}, {"id": "b", "task": {"gpu": 1}, "member": "n"}]}`: {
			"a gpu=1 4 4 gpu limit of g 0", "b gpu=1 2 2 gpu limit 0", "g 3 75% 25% gpu=4 gpu=4\nm 2 75% 25% gpu=4 -\nn 1 25% 12.5% gpu=2 gpu=2",
			"m gpu 1/2 1/4 2 3/8",
		},
	} {
		out := words(mustRun(t, file, "allocate", "-", "--explain"))
		for _, row := range rows {
			require.Contains(t, out, row)
		}
	}
}

// Programs read these from the JSON, so they must outlast any renaming in the chain's API.
func TestLimitsKeepTheirNames(t *testing.T) {
	var names []string
	for limit := range market.LimitKind + 1 {
		p := &simfile.Problem{Resources: []string{"gpu"}, Groups: []string{"g"}}
		names = append(names, newClaimResult(p, "a", &market.Allocation{Limit: limit}).Limit)
	}
	require.Equal(t, []string{
		"cap", "resource", "reserve price", "fragmentation", "no offer fits", "incomplete", "selector", "devices", "gang", "per offer",
		"floor", "member", "group", "history", "device amount", "kind",
	}, names)
}

// randomAuction mixes kinds, devices, floors, gangs and owners on a few machines.
func randomAuction(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	kinds, perResource := random.IntN(2) == 0, random.IntN(4) == 0
	var offers, claims []string
	for o := range 1 + random.IntN(5) {
		extra := pick("", "", `, "floor": {"gpu": 9}`)
		if kinds {
			extra += pick("", `, "labels": {"model": "a"}`, `, "labels": {"model": "b"}`)
		}
		offers = append(offers, fmt.Sprintf(`{"id": "n%d", "capacity": {"cpu": %s, "gpu": %s}%s}`, o, pick("8", "32"), pick("0", "2", "8"), extra))
	}
	for c := range 1 + random.IntN(6) {
		terms := fmt.Sprintf(`"weight": %d`, 1+random.IntN(1000))
		if perResource && random.IntN(4) > 0 {
			terms = fmt.Sprintf(`"weights": {"cpu": %d, "gpu": %d}`, 1+random.IntN(1000), 1+random.IntN(1000))
		}
		terms += pick("", "", `, "max_tasks": 3`) + pick("", "", `, "owner": "o"`) + pick("", "", "", "", `, "min_tasks": 2`, `, "max_per_offer": 1`)
		terms += pick("", "", "", `, "spend": 300`)
		if kinds {
			terms += pick("", `, "selector": "model=a"`, `, "selector": "model!=a"`)
		}
		claims = append(claims, fmt.Sprintf(`{"id": "c%d", "task": {"cpu": %s, "gpu": %s}, %s}`, c, pick("1", "4"), pick("0", "0.4", "1", "4"), terms))
	}
	return fmt.Sprintf(`{"pricing": %q, "resources": [{"name": "gpu", "devices": true, "reserve_price": %s}], "offers": [%s], "claims": [%s]}`,
		pick("proportional", "second-price"), pick("0", "3"), strings.Join(offers, ","), strings.Join(claims, ","))
}

func TestWorkingHoldsOnMixedPools(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		file := randomAuction(random)
		r := runJSON[result](t, file, "allocate", "-", "--explain")
		for _, c := range r.Explanation.Claims {
			require.Less(t, c.Fill, uint64(1000), "the stages pass the target in %s", file)
		}
		require.NotContains(t, fmt.Sprint(r.Explanation.Charges), unexplained, file)
	}
}
