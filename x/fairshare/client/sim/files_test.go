package sim

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFilesFromClusters(t *testing.T) {
	for _, c := range []struct {
		offers, bids, flags string
		// want has the first claim's tasks, the offers, the capacities and the kinds.
		want   string
		notice string
	}{
		{"pods-nodes.json", "pods-bids.csv", "", "29 [eks-1] [cpu=7.91 memory=32212254720 pods=29] []", "takes one"},
		{"taint-nodes.json", "cpu-bids.csv", "", "63 [ok] [cpu=63.5 memory=536870912000 pods=110] []", `node "system" is left out`},
		{
			"sliced-nodes.json", "sliced-bids.csv", "",
			"1 [sliced whole] [cpu=127 gpu=3 memory=1073741824000 pods=220] [map[model:Tesla-T4] map[]]", "to offer the slices",
		},
		{
			"mig-nodes.json", "sliced-bids.csv", "--column rdma/hca_shared=ignore",
			"1 [mig-1 full-1] [cpu=127 gpu=2 memory=1073741824000 nvidia.com/mig-1g.10gb=4 nvidia.com/mig-3g.40gb=1 pods=220] []", "hugepages-1Gi",
		},
		{
			"models-nodes.json", "sliced-bids.csv", "--labels gpu-type",
			"4 [t4-1 h100-1] [cpu=127 gpu=8 memory=1073741824000 pods=220] [map[gpu-type:Tesla-T4] map[gpu-type:NVIDIA-H100-80GB-HBM3]]", "",
		},
		{"bare-array.json", "cpu-bids.csv", "", "63 [a] [cpu=63.5 memory=536870912000 pods=110] []", "ephemeral-storage"},
		{"slurm-nodes.json", "slurm-bids.csv", "", "16 [gpu01] [cpu=64 gpu=4 memory=540016640000] [map[model:a100]]", ""},
		{"sinfo.txt", "slurm-bids.csv", "", "32 [gpu01 cpu01] [cpu=192 gpu=4 memory=809500672000] [map[model:a100] map[]]", ""},
		{
			"sinfo-renamed.csv", "slurm-bids.csv", "",
			"0 [gpu01 cpu01] [cpu=192 memory=772000] []", "line 2: memory=515000 has no suffix, so it counts as bytes; did you mean 515000Mi",
		},
		{"sinfo-renamed.csv", "slurm-bids.csv", "--column memory=memory_mib", "32 [gpu01 cpu01] [cpu=192 memory=809500672000] []", ""},
		{"inventory.csv", "cpu-bids.csv", "", "128 [m-0 m-1] [cpu=128 gpu=8 memory=1099511627776] [map[] map[model:V100M32]]", ""},
	} {
		args := append([]string{"allocate", "--offers", clusters + c.offers, "--bids", clusters + c.bids, "-o", "json"}, strings.Fields(c.flags)...)
		out, notices, err := runNoticed("", args...)
		require.NoError(t, err, c.offers)
		var r result
		require.NoError(t, json.Unmarshal([]byte(out), &r))
		var offers, capacities, kinds []string
		for _, o := range r.Offers {
			offers = append(offers, o.ID)
		}
		for _, resource := range r.Resources {
			capacities = append(capacities, resource.Name+"="+resource.Capacity)
		}
		for _, kind := range r.Kinds {
			kinds = append(kinds, fmt.Sprint(kind.Labels))
		}
		require.Equal(t, c.want, fmt.Sprint(r.Claims[0].Tasks, offers, capacities, kinds), c.offers)
		require.Contains(t, notices, c.notice, c.offers)
	}
}
