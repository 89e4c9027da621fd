package listfile_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFilesFromClusters(t *testing.T) {
	const node = " cpu=63500m memory=500Gi"
	in := func(file string, keys []string, flags ...string) reading {
		return reading{path: "clusters/" + file, resources: resources, keys: keys, flags: flags}
	}
	pods := []string{`pods are left out (110 on`, "as the pool has no such resource: ephemeral-storage"}
	checkOffers(t, map[string]offersCase{
		"pods":    {reading{path: "clusters/pods-nodes.json", resources: []string{"cpu", "memory", "pods"}}, "eks-1 cpu=7910m memory=30Gi pods=29", nil},
		"no pods": {in("pods-nodes.json", nil), "eks-1 cpu=7910m memory=30Gi", []string{`pods are left out (29 on "eks-1")`}},
		"taints": {in("taint-nodes.json", nil), "ok" + node, []string{
			`"leaving" is left out: its taint "ToBeDeletedByClusterAutoscaler"`, `"dead" is left out`, `"disk" is left out`,
			`"system" is left out`, "--tolerate CriticalAddonsOnly",
		}},
		"tolerated": {in("taint-nodes.json", nil, "--tolerate", "CriticalAddonsOnly"), "ok" + node + "; system" + node, pods},
		"time slices": {in("sliced-nodes.json", model), "sliced" + node + " gpu=1 model:Tesla-T4; whole" + node + " gpu=2", []string{
			"10 time-sliced replicas; to offer the slices, pass --column nvidia.com/gpu.shared=RESOURCE",
		}},
		"slices offered": {in("sliced-nodes.json", nil, "--column=nvidia.com/gpu.shared=gpu"), "sliced" + node + " gpu=10; whole" + node + " gpu=2", pods},
		"MIG": {in("mig-nodes.json", nil), "mig-1" + node + "; full-1" + node + " gpu=2", []string{
			`"nvidia.com/mig-1g.10gb" is left out (4 on "mig-1")`, `"nvidia.com/mig-3g.40gb" is left out`, `"rdma/hca_shared" is left out`, "hugepages-1Gi",
		}},
		"models":      {in("models-nodes.json", model), "t4-1" + node + " gpu=4 model:Tesla-T4; h100-1" + node + " gpu=4 model:NVIDIA-H100-80GB-HBM3", pods},
		"models lost": {in("models-nodes.json", nil), "t4-1" + node + " gpu=4; h100-1" + node + " gpu=4", []string{"the GPU model is left out"}},
		"models mapped": {
			in("models-nodes.json", []string{"card", "site"}, "--node-label", "nvidia.com/gpu.product=card,zone=site"),
			"t4-1" + node + " gpu=4 card:Tesla-T4; h100-1" + node + " gpu=4 card:NVIDIA-H100-80GB-HBM3",
			[]string{`no node that is offered has the label "zone"`},
		},
		"bare array": {in("bare-array.json", nil), "a" + node, pods},
		"Slurm JSON": {in("slurm-nodes.json", model), "gpu01 cpu=64 memory=515000Mi gpu=4 model:a100", nil},
		"sinfo":      {in("sinfo.txt", model), "gpu01 cpu=64 memory=515000Mi gpu=4 model:a100; cpu01 cpu=128 memory=257000Mi", []string{"no STATE column"}},
		"renamed":    {in("sinfo-renamed.csv", nil, "--column=memory=memory_mib"), "gpu01 cpu=64 memory=515000Mi; cpu01 cpu=128 memory=257000Mi", nil},
		"inventory":  {in("inventory.csv", model), "m-0 cpu=32000m memory=262144Mi; m-1 cpu=96000m memory=786432Mi gpu=8 model:V100M32", nil},
	})
}

func TestOtherVendorsGPUs(t *testing.T) {
	const text = `{"metadata": {"name": "mi", "labels": {"amd.com/gpu.product-name": "AMD_Instinct_MI300X", "site": "north"}},
		"spec": {"taints": [{"key": "amd.com/gpu", "effect": "NoSchedule"}]}, "status": {"allocatable": {"cpu": "8", "amd.com/gpu": "4"}}}`
	const labels = " model:AMD_Instinct_MI300X site:north"
	checkOffers(t, map[string]offersCase{
		"named": {reading{text: text, resources: resources, keys: modelSite}, "mi cpu=8" + labels, []string{
			`"amd.com/gpu" is left out (4 on "mi")`, "--column amd.com/gpu=RESOURCE",
		}},
		"mapped":  {reading{text: text, resources: resources, keys: modelSite, flags: []string{"--column=amd.com/gpu=gpu"}}, "mi cpu=8 gpu=4" + labels, nil},
		"no pool": {reading{text: text}, "mi cpu=8 amd.com/gpu=4 model:AMD_Instinct_MI300X", nil},
	})
}

// The files are what Slurm 22.05.8 printed, with n1 drained and n2 in two partitions.
func TestOutputOfARealSlurm(t *testing.T) {
	cases := map[string]offersCase{
		"sinfo-N-l.txt": {reading{path: "slurm-22.05/sinfo-N-l.txt"}, "n2 cpu=16 memory=131072Mi", []string{"no GRES column", `"n1" is left out`}},
	}
	for _, file := range []string{"scontrol.txt", "scontrol-o.txt", "sinfo-aligned.txt", "sinfo-o.txt", "sinfo.json"} {
		cases[file] = offersCase{reading{path: "slurm-22.05/" + file}, "n2 cpu=16 memory=131072Mi gpu=2 model:h100", []string{`"n1" is left out`, "drain"}}
	}
	checkOffers(t, cases)

	_, _, err := reading{path: "slurm-22.05/sinfo-N.txt"}.offers(t)
	require.ErrorContains(t, err, "does not give the nodes' CPUS and MEMORY; use sinfo -N -o")

	text, err := os.ReadFile("testdata/slurm-22.05/scontrol.txt")
	require.NoError(t, err)
	_, _, err = reading{text: string(text[:strings.LastIndex(string(text), "State=")])}.offers(t)
	require.ErrorContains(t, err, `line 20: node "n2" has no State`)
	r, _ := reader(string(text), nil)
	_, err = r.Bids("-")
	require.ErrorContains(t, err, "comes from Slurm, whose nodes can be offers but not bids")
}

const sinfoHeader = "NODELIST|CPUS|MEMORY|GRES|STATE\n"

func TestSlurmShapes(t *testing.T) {
	const group = `{"nodes": {"total": 2, "nodes": ["a", "b"]}, "node": {"state": ["MIXED"]}, "gres": {"total": "gpu:l4:1"},
		"cpus": {"total": 16, "minimum": 8, "maximum": 8}, "memory": {"minimum": 100, "maximum": 200}}`
	checkOffers(t, map[string]offersCase{
		"sinfo --json since 23.02": {
			reading{text: `{"meta": {}, "errors": [], "sinfo": [` + group + "," + group + `, {"nodes": {"nodes": []}},
				{"nodes": {"nodes": ["c"]}, "node": {"state": ["IDLE", "NOT_RESPONDING"]}, "cpus": {"total": 8}, "memory": {"minimum": 9}}]}`},
			"a cpu=8 memory=100Mi gpu=1 model:l4; b cpu=8 memory=100Mi gpu=1 model:l4",
			[]string{"differ in memory", `"c" is left out`},
		},
		"kept for the system, in JSON": {reading: reading{text: `{"nodes": [{"name": "a", "cpus": 8, "effective_cpus": 6, "state": ["IDLE", "POWERED_DOWN"],
			"real_memory": {"set": true, "infinite": false, "number": 100}, "specialized_memory": 10}]}`}, want: "a cpu=6 memory=90Mi"},
		"kept for the system": {
			reading: reading{text: "NodeName=a CPUEfctv=6 CPUTot=8 RealMemory=100 MemSpecLimit=10 State=MIXED Comment=was Gres=gpu:8 State=DOWN\n"},
			want:    "a cpu=6 memory=90Mi",
		},
		"lists of hosts": {
			reading: reading{text: sinfoHeader + "r[1-2]n[09-10],x|1|2|(null)|idle~\n"},
			want:    "r1n09 cpu=1 memory=2Mi; r1n10 cpu=1 memory=2Mi; r2n09 cpu=1 memory=2Mi; r2n10 cpu=1 memory=2Mi; x cpu=1 memory=2Mi",
		},
		"a type that is no label": {reading{text: sinfoHeader + "a|1|2|gpu:1g.10gb+me:1|idle\n"}, "a cpu=1 memory=2Mi gpu=1", []string{"a label cannot hold it"}},
		"a pool with pods":        {reading{text: sinfoHeader + "a|1|2||idle\n", resources: []string{"cpu", "memory", "pods"}}, "a cpu=1 memory=2Mi", []string{"gets no tasks"}},
		"generic resources": {
			reading{text: sinfoHeader + "a|1|2|gpu:t4:1(S:0,2),gpu:t4:2(S:1),shard:1K,bw:lustre:no_consume:4G|mix\nb|1|2|gpu:t4:1,gpu:l4:1|alloc\nc|1|2|gpu:4|idle\n"},
			"a cpu=1 memory=2Mi gpu=3 model:t4; b cpu=1 memory=2Mi gpu=2; c cpu=1 memory=2Mi gpu=4",
			[]string{`"shard" is left out (1024 on "a")`, `"b" is offered without a model`},
		},
	})
	for _, state := range []string{"down", "idle*", "drng", "draining", "mixed$", "maint", "fail", "inval", "future", "IDLE+DRAIN", "unk"} {
		lines, notices, err := reading{text: sinfoHeader + "a|1|2||idle\nb|1|2||" + state + "\n"}.offers(t)
		require.NoError(t, err)
		require.Len(t, lines, 1, state)
		require.Contains(t, notices, `"b" is left out`)
	}
}

func TestSlurmRefusals(t *testing.T) {
	for text, want := range map[string]string{
		sinfoHeader + "n[1-4]|64+|100||idle\n":                           "run sinfo with -N",
		sinfoHeader + "n[1-999999999]|1|2||idle\n":                       "lists nodes 1000000000 times, and the limit is 500000",
		sinfoHeader + "n[1-|1|2||idle\n":                                 "is not a node's name",
		sinfoHeader + "n 1, north|1|2||idle\n":                           "is not a node's name",
		sinfoHeader + "n|1|2|gpu:a100:4(S:0-|idle\n":                     "may be cut short",
		sinfoHeader + "n|1|2|gpu:nvidia_a100_80gb|idle\n":                "may be cut short",
		sinfoHeader + "n|1|2||idle\nn|2|2||idle\n":                       `line 3: node "n" is also on line 2`,
		"NODELIST CPUS MEMORY GRES STATE\nn 1 2 gpu:a100_80gb:4(S:0idle": "do not match the header's 5",
		`{"meta": {}, "errors": [{"error": "timed out"}], "nodes": []}`:  `Slurm reported "timed out"`,
	} {
		_, _, err := reading{text: text}.offers(t)
		require.ErrorContains(t, err, want)
	}
}
