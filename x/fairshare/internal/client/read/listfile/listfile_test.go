package listfile_test

import (
	"fmt"
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

var resources = []string{"cpu", "memory", "gpu"}

func reader(text string, known []string) (listfile.Reader, *[]string) {
	notices := &[]string{}
	return listfile.Reader{Stdin: strings.NewReader(text), Resources: known, Notify: func(n string) { *notices = append(*notices, n) }}, notices
}

// exact writes amounts by value, so that spellings compare equal.
func exact(amounts []quantity.Amount) string {
	var parts []string
	for _, a := range amounts {
		if !a.Quantity.IsZero() {
			parts = append(parts, a.Resource+"="+a.Quantity.Rat().RatString())
		}
	}
	return strings.Join(parts, ",")
}

func summary(bids []listfile.Bid) []string {
	var lines []string
	for _, b := range bids {
		lines = append(lines, fmt.Sprintf("%s %s %v %d %v", b.Name, exact(b.Task), b.Weight.Amount, b.MaxTasks, b.Deposit.Amount))
	}
	return lines
}

func utf16(t *testing.T, order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	t.Helper()
	encoded, err := unicode.UTF16(order, mark).NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}

const clean = "name,cpu,memory,gpu,weight,max_tasks,deposit\ncafé,1.5,2Ki,,100,8,20000\nb,2000,0,0.5,3,,7\n"

func TestFilesAsPeopleSaveThem(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, text := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\uFEFF" + clean,
		"UTF-16":              utf16(t, unicode.LittleEndian, unicode.UseBOM, swap(",", "\t", "\n", "\r\n")),
		"UTF-16 big-endian":   utf16(t, unicode.BigEndian, unicode.UseBOM, clean),
		"UTF-16 with no mark": utf16(t, unicode.LittleEndian, unicode.IgnoreBOM, clean),
		"Windows-1252":        swap("é", "\xe9"),
		"decomposed accent":   swap("é", "e\u0301"),
		"decimal commas":      swap(",", ";", ".", ","),
		"quoted commas":       swap("1.5", `"1,5"`, "20000", `"20,000.00"`),
		"tabs":                swap(",", "\t"),
		"CR":                  swap("\n", "\r"),
		"spaces":              swap(",", " , ", "2Ki", "2\u00a0Ki", "20000", "20 000"),
		"header case":         swap("name", "Name", "cpu", " CPU", "max_tasks", "Max Tasks", "gpu", "nvidia.com/gpu"),
		"empty rows":          swap("\n", "\n\n,,,,,,\n  \n"),
		"empty column":        swap("\n", ",\n"),
		"title":               "Bids \"for\" May,,,\n\n# a comment\n" + clean,
		"Markdown fence":      "```csv\n" + clean + "```\n",
		"separator line":      "sep=;\n" + swap(",", ";"),
		"whole numbers":       swap(",100,8,", ",1e2,8.0,", "2000,", "２０００,"),
		"denoms":              swap(",100,", ",100uweight,", "20000", "20000 uweight"),
		"JSON": `[{"name": "café", "cpu": 1.5, "memory": "2Ki", "gpu": null, "weight": 100, "maxTasks": 8, "deposit": "20000"},
			{"id": "b", "task": {"cpu": 2e3, "gpu": "500m"}, "weight": 3, "deposit": 7}]`,
		"JSON Lines": `{"name": "café", "task": "cpu=1.5,memory=2Ki", "weight": 100, "max_tasks": 8, "deposit": 20000}
			{"name": "b", "cpu": 2000, "gpu": 0.5, "weight": 3, "deposit": 7}`,
		"YAML": "# both\noffers: [{name: n, cpu: 1}]\nbids:\n- &a {name: café, cpu: 1.5, memory: 2Ki, weight: 100, max_tasks: 8, deposit: 20000}\n" +
			"- {<<: *a, name: b, cpu: 2000, memory: ~, gpu: .5, weight: 3, max_tasks: 0, deposit: 7}\n",
	} {
		t.Run(name, func(t *testing.T) {
			r, _ := reader(text, resources)
			bids, err := r.Bids("-")
			require.NoError(t, err)
			require.Equal(t, []string{"café cpu=3/2,memory=2048 100 8 20000", "b cpu=2000,gpu=1/2 3 0 7"}, summary(bids))
		})
	}
}

func TestRefusalsNameTheLineAndTheCause(t *testing.T) {
	const header = "name,cpu,weight\n"
	for _, c := range []struct{ text, want string }{
		{header + "a,\"1,000\",1\n", `line 2: cpu: "1,000" has two readings; write 1000 or 1`},
		{"name;cpu\na;0,5\nb;1,125Gi\n", `line 3: cpu: "1,125Gi" has two readings; write 1125Gi or 1.1250Gi`},
		{"name;cpu\na;1.500\n", `line 2: cpu: "1.500" has two readings; write 1500 or 1.5`},
		{header + "a,1,1.000\n", `line 2: weight: "1.000" has two readings`},
		{header + "a,1,000,1\n", "line 2: the header has 3 cells and the row has 4; write numbers without commas"},
		{"name,cpu,gpu\na,1,5,\n", "line 2: the header has 3 cells and the row has 4"},
		{header + "a,1\n", "line 2: the header has 3 cells and the row has 2"},
		{"Title\n\n" + header + "a,1,1\n\na,2,1\n", `line 6: the name "a" is also on line 4`},
		{"name,cpu,colour\na,1,2\n", `line 1: unknown column "colour"; leave it out with --column colour=ignore, or use that flag`},
		{"name,Memory (sticks)\na,1\n", "--column 'Memory (sticks)=ignore'"},
		{"name,cpu,$(reboot)\na,1,1\n", "--column NAME=ignore"},
		{"name,cpu,max_task\na,1,1\n", `unknown column "max_task"`},
		{"name,cpu,Name\na,1,b\n", "there are two columns for name"},
		{"name,cpu,min_tasks\na,1,1.5\n", "line 2: min_tasks"},
		{"name,cpu,CPU\na,1,2\n", "line 1: there are two columns for cpu"},
		{"name,,cpu\na,1,2\n", `line 2: "1" is in column 2, which has no heading`},
		{header + "a,1,1\nTotal,1,1\n", `line 3: "Total" looks like a row of totals`},
		{header + "a,N/A,1\nb,-1,1\n", "line 2: cpu: \"N/A\" is not an amount; write a number with an optional suffix, such as 2, 1.5, 500m or 16Gi, " +
			"or if the column holds no amounts, pass --column cpu=ignore\nstandard input, line 3"},
		{header + "a,10³,1\n", "is not an amount"},
		{header + "a,1,1.5\n", `line 2: weight: "1.5" is not a whole number`},
		{header + "a,1,\n", `line 2: the weight of bid "a" is empty`},
		{header + "a,0,1\n", `line 2: bid "a" has no amounts`},
		{header + ",1,1\n", "line 2: the bid has no name"},
		{header + "\"a\x1b[2J\",1,1\n", `line 2: name: "a\x1b[2J" has a line break or another control character`},
		{header + "a,\"1,1\n", "line 2: extraneous or missing"},
		{header + strings.Repeat("a,x,1\n", 13), "and 3 more"},
		{header + strings.Repeat(",", 1<<17), "line 2: the line has 131072 bytes"},
		{"name,cpu,max_tasks\na,1,1e19\n", "is not a number of tasks"},
		{"name,cpu,weight,weight_cpu\na,1,1,1\n", "has a weight and weights per resource"},
		{header, "holds no bids"},
		{" \n", "is empty"},
		{"a,1,1\n", "has no header with a name column"},
		{"PK\x03\x04", "save the sheet as CSV"},
		{header + "a\x00,1,1", "line 2: a NUL byte"},
		{"[\n{\"name\": \"a\",\n\"cpu\": 1, \"cpu\": 2}]", "line 3: cpu is given twice"},
		{"[\n{\"name\": \"a\", \"cpu\": 1},\n]", "line 3: this is not JSON"},
		{"[{\"name\": \"a\"", "the JSON ends too soon"},
		{`[{"name": "a", "cpu": [1]}]`, "cpu holds a list"},
		{`{"bids": [], "colour": 1}`, `unknown key "colour"`},
		{`{"bids": {"a": {"cpu": 1}}}`, "bids is not a list"},
		{"[1]", "this is no bid"},
		{strings.Repeat("[", 100), "nested more than 64 deep"},
		{"- name: a\n  task:\n    tpu: 1\n", `line 3: unknown column "tpu"`},
		{"- name: a\n\tcpu: 1\n", "line 2: the line is indented with a tab"},
		{"bids:\n\t- name: a\n", "line 2: the line is indented with a tab"},
		{"- name:\u00a0a\n  cpu: 1\n", "line 1: the line has a no-break space"},
		{"- name: a\n cpu: [1\n", "is not YAML: line"},
		{"- &a [*a]\n", "nested more than 64 deep"},
	} {
		r, _ := reader(c.text, resources)
		_, err := r.Bids("-")
		require.ErrorContains(t, err, c.want, "%.200q", c.text)
	}
}

func TestWhatIsGuessedOrLeftOutIsSaid(t *testing.T) {
	r, notices := reader("Machines\nz,1\nname,cpu\n#REF!,2\ncaf\xe9,1\n", nil)
	_, err := r.Offers("-")
	require.NoError(t, err)
	require.Equal(t, []string{
		"standard input is not UTF-8, and is read as Windows-1252; if its names come out wrong, save it as UTF-8",
		"standard input, line 2 is above the header, and is left out",
		"standard input, line 4 begins with #, and is left out as a comment",
	}, *notices)
}

func TestWeightsPerResource(t *testing.T) {
	for _, text := range []string{
		"name,cpu,memory,Weight CPU,weight_memory,weight:gpu\na,1,1,3,1,0\n",
		"name,cpu,memory,weight\na,1,1,\"cpu=3,memory=1\"\n",
		`[{"name": "a", "cpu": 1, "memory": 1, "weights": {"cpu": 3, "memory": 1}}]`,
	} {
		r, _ := reader(text, resources)
		bids, err := r.Bids("-")
		require.NoError(t, err)
		require.Equal(t, []listfile.ResourceWeight{
			{Resource: "cpu", Weight: listfile.Tokens{Amount: big.NewInt(3)}},
			{Resource: "memory", Weight: listfile.Tokens{Amount: big.NewInt(1)}},
		}, bids[0].Weights)
	}
}

func TestKubernetesNodes(t *testing.T) {
	list, err := os.ReadFile("testdata/nodes.json")
	require.NoError(t, err)
	nodeList := strings.NewReplacer(`"List"`, `"NodeList"`, `"apiVersion": "v1", "kind": "Node", `, "").Replace(string(list))
	for _, c := range []struct {
		text  string
		known []string
		want  string
	}{
		{string(list), resources, "cpu=637/20,memory=270255976448,gpu=8"},
		{nodeList, nil, "cpu=637/20,memory=270255976448,gpu=8,pods=110"},
		{string(list), []string{"nvidia.com/gpu", "pods"}, "nvidia.com/gpu=8,pods=110"},
	} {
		r, notices := reader(c.text, c.known)
		offers, err := r.Offers("-")
		require.NoError(t, err)
		require.Len(t, offers, 2)
		require.Equal(t, "gpu-1", offers[0].Name)
		require.Equal(t, c.want, exact(offers[0].Capacity))
		require.Equal(t, []string{
			`node "cordoned" is left out: it is unschedulable (cordoned)`,
			`node "down" is left out: it is unschedulable (not ready)`,
			`node "control" is left out: it is unschedulable (kept for the control plane)`,
		}, (*notices)[:3])
	}

	r, _ := reader(strings.ReplaceAll(string(list), "gpu-1", strings.Repeat("n", 100)), nil)
	offers, err := r.Offers("-")
	require.NoError(t, err)
	require.Regexp(t, `^n{54}-[0-9a-f]{8}$`, offers[0].Name)

	r, _ = reader(strings.ReplaceAll(string(list), `"Node"`, `"Pod"`), nil)
	_, err = r.Offers("-")
	require.ErrorContains(t, err, `line 6: this is a "Pod", not a Node`)
}

func TestBidsAreNotTakenForOffers(t *testing.T) {
	r, _ := reader(clean, nil)
	_, err := r.Offers("-")
	require.ErrorContains(t, err, `line 1: "weight" belongs to bids`)
}

func TestExamplesAgree(t *testing.T) {
	r, _ := reader("", resources)
	table, err := r.Bids("../../../../../../examples/bids.csv")
	require.NoError(t, err)
	document, err := r.Bids("../../../../../../examples/bids.yaml")
	require.NoError(t, err)
	require.Equal(t, summary(table), summary(document))
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		clean, "t\nname;cpu\na;1 000,5\n", `{"bids": [{"id": "a", "task": {"cpu": 1}, "weights": {"cpu": 1}}]}`,
		"- &a {name: a, cpu: 1}\n- {<<: *a, name: b}\n", "\xff\xfen\x00",
		`{"apiVersion": "v1", "kind": "Node", "metadata": {"name": "n"}, "status": {"allocatable": {"cpu": "1"}}}`,
		"NODELIST|CPUS|MEMORY|GRES\nn[1-2]|4|100|gpu:a:1(S:0)\n", "NodeName=n CPUTot=1 RealMemory=9 State=IDLE Gres=gpu:1",
		`{"sinfo": [{"nodes": {"nodes": ["n"]}, "cpus": {"total": 4}, "memory": {"minimum": 9}}]}`,
		"Host,RAM (GiB),model,floor_gpu,labels,notes\na,1,x y,2,k=v,n\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, _ := reader(text, nil)
		bids, _ := r.Bids("-")
		r, _ = reader(text, resources)
		offers, _ := r.Offers("-")
		names := map[string]bool{}
		for _, b := range bids {
			require.False(t, names[b.Name] || b.Name == "", "name %q", b.Name)
			require.NotEmpty(t, exact(b.Task))
			require.Positive(t, b.Place.Line)
			names[b.Name] = true
		}
		for _, o := range offers {
			for _, a := range o.Capacity {
				require.Contains(t, resources, a.Resource)
			}
		}
	})
}
