package listfile_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
)

// A reading is a file, or the path of one, with the pool and the flags that it is read under.
type reading struct {
	text, path      string
	resources, keys []string
	flags           []string
}

func (c reading) reader(t *testing.T) (r listfile.Reader, path string, notices *[]string) {
	t.Helper()
	r, notices = reader(c.text, c.resources)
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	mapping := listfile.AddFlags(flags)
	require.NoError(t, flags.Parse(c.flags))
	r.LabelKeys, r.Mapping = c.keys, *mapping
	if c.path == "" {
		return r, "-", notices
	}
	return r, "testdata/" + c.path, notices
}

// offers returns each offer as a line, and the notices.
func (c reading) offers(t *testing.T) (lines []string, notices string, err error) {
	t.Helper()
	r, path, said := c.reader(t)
	offers, err := r.Offers(path)
	for _, o := range offers {
		parts := []string{o.Name}
		for _, a := range o.Capacity {
			if !a.Quantity.IsZero() {
				parts = append(parts, a.Resource+"="+a.Quantity.String())
			}
		}
		for _, key := range slices.Sorted(maps.Keys(o.Labels)) {
			parts = append(parts, key+":"+o.Labels[key])
		}
		if len(o.Floor) > 0 {
			parts = append(parts, "floor "+listfile.JoinList(o.Floor))
		}
		lines = append(lines, strings.Join(parts, " "))
	}
	return lines, strings.Join(*said, "\n"), err
}

// An offersCase gives the offers, separated by "; ", and a part of each notice.
type offersCase struct {
	reading
	want    string
	notices []string
}

func checkOffers(t *testing.T, cases map[string]offersCase) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			lines, notices, err := c.offers(t)
			require.NoError(t, err)
			require.Equal(t, c.want, strings.Join(lines, "; "))
			for _, want := range c.notices {
				require.Contains(t, notices, want)
			}
			if c.notices == nil {
				require.Empty(t, notices)
			}
		})
	}
}

var (
	model     = []string{"model"}
	modelSite = []string{"model", "site"}
)

func TestHeadingsAsPeopleWriteThem(t *testing.T) {
	const want = "a cpu=8 memory=64Gi gpu=2"
	for _, text := range []string{
		"Hostname,CPUs,Memory (GiB),GPUs\na,8,64,2\n",
		"Servers of the lab\nNode;Cores;RAM [GiB];GPU count\na;8;64,0;2\n",
		"Server\tvCPUs\tMemory in GiB\t# GPUs\na\t8\t64 GiB\t2\n",
		"machine,CPU (cores),memory_mib,gpu\na,8,64Gi,2\n",
		"host,cpu,memoryGiB,GPU (count)\na,8,6.4e1,2\n",
		`[{"hostname": "a", "cpu": 8, "capacity": {"memory_gib": 64, "gpu": 2}}]`,
	} {
		checkOffers(t, map[string]offersCase{
			"pool":    {reading: reading{text: text, resources: resources}, want: want},
			"no pool": {reading: reading{text: text}, want: want},
		})
	}
	checkOffers(t, map[string]offersCase{
		"powers of 1000":     {reading{text: "name,Memory (GB)\na,64\n"}, "a memory=64G", []string{"in powers of 1000"}},
		"the better name":    {reading{text: "ID,Hostname,cpu\n7,a,1\n"}, "a cpu=1", []string{`column "ID" is left out`}},
		"own names stay":     {reading{text: "name,mem,gpus,server\na,1,2,3\n"}, "a mem=1 gpus=2 server=3", nil},
		"the pool's name":    {reading{text: "name,memory_mib\na,5\n", resources: []string{"memory", "memory_mib"}}, "a memory_mib=5", nil},
		"the pool's synonym": {reading{text: "name,Memory (MiB)\na,5\n", resources: []string{"ram"}}, "a ram=5Mi", nil},
	})
}

func TestRemarksAreLeftOutAndNamed(t *testing.T) {
	const text = "name,cpu,Notes,Where it stands,admin,spare\na,1,2024,2nd floor,ann,\nb,2,new fan,,ben,\n"
	notices := []string{`"Notes" is left out`, `"Where it stands" is left out`, `"admin" is left out`, `"spare" is left out`}
	checkOffers(t, map[string]offersCase{
		"pool":    {reading{text: text, resources: resources, keys: model}, "a cpu=1; b cpu=2", notices},
		"no pool": {reading{text: text}, "a cpu=1; b cpu=2", notices},
		"a list":  {reading{text: "- {name: a, cpu: 1, comments: [x, y]}"}, "a cpu=1", []string{`"comments" is left out`}},
	})
}

func TestColumnFlag(t *testing.T) {
	checkOffers(t, map[string]offersCase{"mapped and ignored": {reading: reading{
		text: "Asset,Name,Rack,\"Fast, in GiB\",Threads,Town\nx1,Bob,12,64,8,north\n", resources: resources, keys: modelSite,
		flags: []string{"--column", "asset=name,Name=ignore,Rack=ignore", "--column", "Fast, in GiB=memory", "--column=Threads=cpu_milli", "--column=Town=site"},
	}, want: "x1 memory=64Gi cpu=8m site:north"}})

	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	listfile.AddBidFlags(flags)
	require.ErrorContains(t, flags.Parse([]string{"--column", "Rack"}), "write a pair such as")
}

func TestLabelsAndFloors(t *testing.T) {
	const want = "a gpu=4 model:h100 site:north floor gpu=50,memory=0.5/Gi"
	for _, text := range []string{
		"name,gpu,labels,floor\na,4,\"model=h100,site=north\",\"gpu=50,memory=0.5/Gi\"\n",
		"name;gpu;GPU Model;Label: site;floor_gpu;Floor memory\na;4;h100;north;50;0,5/Gi\n",
		"- {name: a, gpu: 4, labels: {model: h100, site: north}, floor: {gpu: 50, memory: 0.5/Gi}}",
	} {
		checkOffers(t, map[string]offersCase{
			"pool":    {reading: reading{text: text, resources: resources, keys: modelSite}, want: want},
			"no pool": {reading: reading{text: text}, want: want},
		})
	}
	checkOffers(t, map[string]offersCase{
		"spaces":         {reading{text: "name,gpu,model\na,1,RTX 4090\n"}, "a gpu=1 model:RTX-4090", []string{"labels have no spaces"}},
		"the pool's key": {reading{text: "name,gpu,model\na,1,t4\n", resources: resources, keys: []string{"gpu-type"}}, "a gpu=1 gpu-type:t4", nil},
		"no key":         {reading{text: "name,gpu,model\na,1,t4\n", resources: resources}, "a gpu=1", []string{"the GPU model is left out"}},
	})
}

func TestAnEmptyCellClearsAndNoColumnKeeps(t *testing.T) {
	r, _ := reader("- {name: a, cpu: 1}\n- {name: b, cpu: 1, labels: {}, floor: ~}\n", resources)
	offers, err := r.Offers("-")
	require.NoError(t, err)
	require.Nil(t, offers[0].Labels)
	require.Nil(t, offers[0].Floor)
	require.NotNil(t, offers[1].Labels)
	require.NotNil(t, offers[1].Floor)
}

func TestRefusalsOfOffers(t *testing.T) {
	pooled := func(text string, flags ...string) reading {
		return reading{text: text, resources: resources, keys: model, flags: flags}
	}
	for _, c := range []struct {
		reading
		want string
	}{
		{pooled("name,cpu,labels\na,1,site=north\n"), `line 2: labels: the pool has no label key "site"; it has model`},
		{pooled("name,cpu,model,labels\na,1,x,model=y\n"), "the label model is given twice"},
		{pooled("name,cpu,model\na,1,\"x,y\"\n"), "is not a label's value"},
		{pooled("name,cpu,Floor\na,1,3\n"), "--column Floor=ignore"},
		{pooled("name,cpu,floor_tpu\na,1,3\n"), `unknown resource "tpu"`},
		{pooled("name,cpu,rack,watts\na,1,3,700\n"), "--column watts=ignore"},
		{pooled("name,cpu,rack\na,1,3\n", "--column=rack=shelf"), `--column reads "rack" as "shelf": use name,`},
		{pooled("name,CPUs,Cores\na,2,64\n"), `two columns for cpu, "CPUs" and "Cores"`},
		{pooled("asset,cpu\na,1\n"), "--column HEADING=name"},
		{reading{text: "name,fpga\na,N/A\nb,1\n"}, `line 2: fpga: "N/A" is not an amount`},
		{reading{text: "name,cpu,gpu\na,1,two\n"}, `line 2: gpu: "two" is not an amount`},
	} {
		_, _, err := c.offers(t)
		require.ErrorContains(t, err, c.want, c.text)
	}
}

func TestSelectorsAndGangs(t *testing.T) {
	for _, text := range []string{
		"name,gpu,selector,Min Tasks,max-per-offer\na,8,\"model in (a100,h100)\",4,1\n",
		"name,gpu,model,min_tasks,max_per_offer,notes\na,8,a100|h100,4,1,urgent\n",
		"- {name: a, gpu: 8, selector: {model: [a100, h100]}, minTasks: 4, maxPerOffer: 1}",
	} {
		r, path, _ := reading{text: text, resources: resources, keys: model}.reader(t)
		bids, err := r.Bids(path)
		require.NoError(t, err, text)
		require.Equal(t, "model in (a100,h100) 4 1", fmt.Sprint(bids[0].Selector, " ", bids[0].MinTasks, bids[0].MaxPerOffer))
	}

	r, path, _ := reading{text: "name,gpu,modle\na,8,h100\n", resources: resources, keys: model}.reader(t)
	_, err := r.Bids(path)
	require.ErrorContains(t, err, `unknown column "modle"`, "left out, it would let the tasks run on any model")
}

func TestATaskIsOnePod(t *testing.T) {
	r, notices := reader("name,cpu,pods\na,1,\nb,1,0\nc,1,2\n", []string{"cpu", "pods"})
	bids, err := r.Bids("-")
	require.NoError(t, err)
	require.Equal(t, []string{"cpu=1,pods=1", "cpu=1,pods=1", "cpu=1,pods=2"}, []string{exact(bids[0].Task), exact(bids[1].Task), exact(bids[2].Task)})
	require.Len(t, *notices, 1)
}
