package sim

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

const (
	root     = "../../../../"
	examples = root + "examples/"
	clusters = "../../internal/client/read/listfile/testdata/clusters/"
)

func run(stdin string, args ...string) (stdout string, err error) {
	stdout, _, err = runNoticed(stdin, args...)
	return stdout, err
}

func runNoticed(stdin string, args ...string) (stdout, notices string, err error) {
	var out, notes strings.Builder
	cmd := Command()
	cmd.SetArgs(args)
	cmd.SetIn(strings.NewReader(stdin))
	cmd.SetOut(&out)
	cmd.SetErr(&notes)
	err = cmd.Execute()
	return out.String(), notes.String(), err
}

func mustRun(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	out, err := run(stdin, args...)
	require.NoError(t, err)
	return out
}

func runJSON[T any](t *testing.T, stdin string, args ...string) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(mustRun(t, stdin, append(args, "--output", "json")...)), &value))
	return value
}

func (r result) tasksAndCharges() (tasks []uint64, charges []string) {
	tasks, charges = []uint64{}, []string{}
	for _, c := range r.Claims {
		tasks, charges = append(tasks, c.Tasks), append(charges, c.Charge.String())
	}
	return tasks, charges
}

// The vectors go through the reader and market, as a user's file does.
func TestVectors(t *testing.T) {
	data, err := os.ReadFile("../../market/testdata/allocate.json")
	require.NoError(t, err)
	var vectors []struct {
		Name    string
		Problem json.RawMessage
		Tasks   map[string][]uint64
		Charges []string `json:"pdrf_charges"`
	}
	require.NoError(t, json.Unmarshal(data, &vectors))
	require.NotEmpty(t, vectors)
	for _, v := range vectors {
		results := runJSON[comparison](t, string(v.Problem), "compare", "-").Results
		require.Len(t, results, len(v.Tasks))
		for _, r := range results {
			tasks, charges := r.tasksAndCharges()
			require.Equal(t, v.Tasks[r.Policy], tasks, "%s under %s", v.Name, r.Policy)
			if r.Policy == "pdrf" {
				require.Equal(t, v.Charges, charges, v.Name)
			}
		}
	}
}

func TestResultHasThePromisedFields(t *testing.T) {
	type promised struct {
		Claims []struct {
			ID, Tasks, Charge string
			Leases            []struct{ Offer, Tasks string }
		}
	}
	got := runJSON[promised](t, `{"offers": [{"id": "n1", "capacity": {"cpu": 100}}], "claims": [
		{"id": "b", "task": {"cpu": 1}, "weight": 900, "max_tasks": 10}, {"id": "a", "task": {"cpu": 1}, "weight": 100}]}`, "allocate", "-")
	require.Equal(t, "{[{b 10 12 [{n1 10}]} {a 90 100 [{n1 90}]}]}", fmt.Sprint(got))
}

func TestTableWithWorking(t *testing.T) {
	out := mustRun(t, "", "allocate", examples+"pareto.json", "--explain")
	require.Contains(t, out, `CLAIM  TASK              TASKS  ENTITLEMENT  LIMIT   CHARGE
a      cpu=1,memory=4Gi      2         2.37  memory      85
b      cpu=3,memory=1Gi     11          9.5  memory     100
`)
	require.Contains(t, out, `CLAIM  DOMINANT  STEP  CYCLE  SUBCYCLE  FLOOR  HEURISTIC  FILL
a      memory    8/19      1         1      2          0     0
b      memory    2/19      4         4      9          1     1
`)
	require.Contains(t, out, "k = 19/8   subcycles until memory runs out, at level 1\n")
}

func TestWorkingAddsUpToTheTarget(t *testing.T) {
	for _, policy := range allocate.Policies() {
		r := runJSON[result](t, "", "allocate", examples+"cluster.json", "--explain", "--policy", policy.String())
		require.Len(t, r.Explanation.Claims, 3, "the claim that fits no offer is left out")
		for i, c := range r.Explanation.Claims {
			require.LessOrEqual(t, c.Floor+c.Heuristic, r.Claims[i].Target, policy)
			require.Equal(t, r.Claims[i].Target, c.Floor+c.Heuristic+c.Fill, policy)
		}
	}
}

func TestPolicyFlagOverridesTheFile(t *testing.T) {
	const file = `{"policy": "paper-drf", "capacity": {"a": 59, "b": 19},
		"claims": [{"id": "x", "task": {"a": 1, "b": 4}}, {"id": "y", "task": {"a": 3, "b": 1}}]}`
	require.EqualValues(t, 8, runJSON[result](t, file, "allocate", "-").Claims[1].Tasks)
	require.EqualValues(t, 11, runJSON[result](t, file, "allocate", "-", "--policy", "pdrf").Claims[1].Tasks)
}

func TestPreviousKeepsTasksInPlace(t *testing.T) {
	file := filepath.Join(t.TempDir(), "problem.json")
	require.NoError(t, os.WriteFile(file, []byte(`{"claims": [{"id": "a", "task": {"cpu": 1}, "max_tasks": 3}],
		"offers": [{"id": "m", "capacity": {"cpu": 4}}, {"id": "n", "capacity": {"cpu": 4}}]}`), 0o600))
	resumed := func(previous string) result {
		return runJSON[result](t, previous, "allocate", file, "--previous", "-")
	}
	for _, offer := range []string{"m", "n"} {
		r := resumed(`{"claims": [{"id": "a", "leases": [{"offer": "` + offer + `", "tasks": "3"}]}]}`)
		require.Equal(t, []leaseResult{{Offer: offer, Tasks: 3}}, r.Claims[0].Leases)
		require.Equal(t, "0", r.Disturbed.String())
	}
	r := resumed(`{"claims": [{"id": "a", "leases": [{"offer": "n", "tasks": "4"}, {"offer": "gone", "tasks": "2"}]}]}`)
	require.Equal(t, "3", r.Disturbed.String())
	require.Equal(t, "0", resumed(mustRun(t, "", "allocate", file, "-o", "json")).Disturbed.String())
}

func TestCSVAndYAMLAgree(t *testing.T) {
	with := func(bids string) string {
		return mustRun(t, "", "allocate", "--offers", examples+"offers.csv", "--bids", examples+bids)
	}
	require.Contains(t, with("bids.csv"), "train")
	require.Equal(t, with("bids.csv"), with("bids.yaml"))
}

func TestNothingToShare(t *testing.T) {
	for file, want := range map[string]string{
		`{"capacity": {"cpu": 1}, "claims": []}`:                      "nothing to explain",
		`{"offers": [], "claims": [{"id": "a", "task": {"cpu": 1}}]}`: "no offer fits",
	} {
		require.Contains(t, mustRun(t, file, "allocate", "-", "--explain"), want)
		require.Contains(t, mustRun(t, file, "compare", "-"), "PAPER-DRF")
	}
}

func TestNamesStayText(t *testing.T) {
	const file = `{"offers": [{"id": "\u001b[2J", "capacity": {"cpu": 1}}], "claims": [{"id": "\u001b[31m", "task": {"cpu": 1}}]}`
	for _, args := range [][]string{{"allocate", "-", "--explain"}, {"compare", "-"}} {
		out := mustRun(t, file, args...)
		require.Contains(t, out, `\x1b[31m`)
		require.NotContains(t, out, "\x1b")
	}
}

func TestRefusals(t *testing.T) {
	var claims []string
	for i := range maxExplained + 1 {
		claims = append(claims, fmt.Sprintf(`{"id": "%d", "task": {"cpu": 1}}`, i))
	}
	crowd := `{"capacity": {"cpu": 9}, "claims": [` + strings.Join(claims, ",") + `]}`
	for args, want := range map[string]string{
		"allocate":                                     "either a problem FILE, or both",
		"allocate --offers offers.csv":                 "either a problem FILE, or both",
		"compare - --bids bids.csv":                    "either a problem FILE, or both",
		"allocate missing.json":                        "missing.json",
		"allocate - --policy fifo":                     `unknown policy "fifo": use one of pdrf,`,
		"allocate - --output xml":                      "use text or json",
		"allocate - --explain":                         "up to 200 claims, and there are 201",
		"allocate - --rounds 0":                        "give 1 to",
		"allocate - --svg plot.svg":                    "give --rounds too",
		"allocate - --rounds 2 --svg missing/plot.svg": "a folder that exists",
		"allocate - --pricing dutch":                   "use proportional or second-price",
		"allocate - --devices tpu":                     `--devices names "tpu", which is not on offer`,
		"allocate - --half-life 5":                     "an auction has no history",
		"allocate - --column a=b":                      "--column is for the files of --offers and --bids",
		"allocate --offers - --bids -":                 "can be read only once",
		"allocate " + examples + "bids.yaml":           "holds bids, not a whole problem in JSON; pass it as --bids",
		"compare " + examples + "bids.csv":             "pass it as --bids",
		"allocate " + examples + "offers.csv":          "pass it as --offers",
		"allocate " + clusters + "sinfo.txt":           "pass it as --offers",
		"allocate " + clusters + "pods-nodes.json":     "pass it as --offers",
		"paper --runs 0":                               "give 1 to",
		"paper --svg missing/plot.svg":                 "a folder that exists",
		"alocate":                                      "unknown command",
	} {
		_, err := run(crowd, strings.Fields(args)...)
		require.ErrorContains(t, err, want, args)
	}
}

func TestPaperComesOutNearThePrintedFigures(t *testing.T) {
	svg := filepath.Join(t.TempDir(), "plot.svg")
	p := runJSON[paper](t, "", "paper", "--runs", "50", "--svg", svg)
	require.Len(t, p.Rows, 7)
	for _, row := range p.Rows[:5] {
		require.InEpsilon(t, row.PrintedPDRF.Under, row.PDRF.Under, 0.1)
		require.EqualValues(t, 1, row.PDRF.WorstUnder)
		require.Less(t, row.Heuristic.Under, 2*row.PrintedHeuristic.Under)
		require.Zero(t, row.Exact.Under)
	}

	data, err := os.ReadFile(svg)
	require.NoError(t, err)
	var drawing struct {
		Panels []struct {
			Points []struct{} `xml:"circle"`
		} `xml:"g"`
	}
	require.NoError(t, xml.Unmarshal(data, &drawing))
	require.Len(t, drawing.Panels, 7)
	for _, panel := range drawing.Panels {
		require.NotEmpty(t, panel.Points)
	}
}

func TestPaperDependsOnTheSeedAlone(t *testing.T) {
	figures := func(seed string) []*rerun { return runJSON[paper](t, "", "paper", "--runs", "3", "--seed", seed).Rows }
	first := figures("7")
	require.Equal(t, first, figures("7"))
	require.NotEqual(t, first, figures("8"))
}
