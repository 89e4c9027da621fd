// Package trace makes a market, for tests and benchmarks, out of a production GPU
// cluster: Alibaba's cluster-trace-gpu-v2023 (Weng et al., USENIX ATC 2023).
//
// The files are not part of the project. They are read from the folder that
// FAIRSHARE_TRACE names, or else from ../shared/traces, beside the module root.
package trace

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The resources, as indexes into a capacity or a task.
const (
	CPU    = iota // thousandths of a core
	Memory        // MiB
	GPU           // thousandths of a GPU
)

const (
	minWeight = 1_000
	maxWeight = 10_000
)

// Offer is one machine.
type Offer struct {
	Name     string
	Model    string // of its GPUs; empty if it has none, or is made up
	Capacity []uint64
}

// Shape is one distinct task, and how often the trace holds it.
type Shape struct {
	Task  []uint64
	Count uint64
}

// Bid asks for tasks of one shape.
type Bid struct {
	Name     string
	Task     []uint64
	Weight   uint64
	MaxTasks uint64
}

// Trace is the cluster's machines and task shapes, in the order of the files.
type Trace struct {
	Offers []Offer
	Shapes []Shape
}

// Pod is one traced task.
type Pod struct {
	Task []uint64
	// Models lists the GPU models that it accepts. If it is nil, any will do.
	Models []string
}

// Load reads the trace's machines and its default list of tasks, or skips the test if
// the files are absent.
func Load(tb testing.TB) Trace {
	tb.Helper()
	var t Trace
	for _, node := range read(tb, "openb_node_list_all_node.csv", "model", "cpu_milli", "memory_mib", "gpu") {
		node.amounts[GPU] *= 1000
		t.Offers = append(t.Offers, Offer{Name: node.name, Model: node.label, Capacity: node.amounts})
	}
	for _, pod := range Pods(tb, "default") {
		i := slices.IndexFunc(t.Shapes, func(s Shape) bool { return slices.Equal(s.Task, pod.Task) })
		if i < 0 {
			i, t.Shapes = len(t.Shapes), append(t.Shapes, Shape{Task: pod.Task})
		}
		t.Shapes[i].Count++
	}
	return t
}

// Pods reads one of the trace's lists of tasks, such as "default" or "gpuspec25", or
// skips the test if the files are absent.
func Pods(tb testing.TB, list string) []Pod {
	tb.Helper()
	var pods []Pod
	for _, row := range read(tb, "openb_pod_list_"+list+".csv", "gpu_spec", "cpu_milli", "memory_mib", "num_gpu", "gpu_milli") {
		pod := Pod{Task: []uint64{row.amounts[0], row.amounts[1], row.amounts[2] * row.amounts[3]}}
		if row.label != "" {
			pod.Models = strings.Split(row.label, "|")
		}
		pods = append(pods, pod)
	}
	return pods
}

func folder(tb testing.TB) string {
	tb.Helper()
	if dir := os.Getenv("FAIRSHARE_TRACE"); dir != "" {
		return dir
	}
	root, err := moduleRoot()
	if err != nil {
		tb.Fatal(err)
	}
	dir := filepath.Join(root, "..", "shared", "traces")
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		tb.Skipf("the GPU trace (cluster-trace-gpu-v2023) is not in %s; name its folder in FAIRSHARE_TRACE", dir)
	}
	return dir
}

// Bids makes one bid of each shape, capped at capFactor times its count, with a
// weight of 1,000 to 10,000 drawn from seed.
func (t Trace) Bids(seed, capFactor uint64) []Bid {
	rng := rand.New(rand.NewPCG(seed, 0))
	bids := make([]Bid, len(t.Shapes))
	for i, s := range t.Shapes {
		bids[i] = Bid{
			Name:     fmt.Sprintf("shape-%03d", i),
			Task:     slices.Clone(s.Task),
			Weight:   minWeight + rng.Uint64N(maxWeight-minWeight+1),
			MaxTasks: capFactor * s.Count,
		}
	}
	return bids
}

// moduleRoot looks upwards from the working directory, which go test sets to the
// package's own.
func moduleRoot() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, nil
		}
	}
	return "", errors.New("no go.mod above the working directory")
}

type row struct {
	name, label string
	amounts     []uint64
}

// read returns each row's first field, its text in the column label and its numbers
// in the other columns.
func read(tb testing.TB, file, label string, columns ...string) []row {
	tb.Helper()
	path := filepath.Join(folder(tb), file)
	f, err := os.Open(filepath.Clean(path))
	if err != nil {
		tb.Fatal(err)
	}
	defer f.Close()
	records, err := csv.NewReader(f).ReadAll()
	if err != nil || len(records) == 0 {
		tb.Fatalf("%s has no table: %v", path, err)
	}

	rows := make([]row, len(records)-1)
	find := func(column string) int {
		at := slices.Index(records[0], column)
		if at < 0 {
			tb.Fatalf("%s has no column %q", path, column)
		}
		return at
	}
	labelAt := find(label)
	for _, column := range columns {
		at := find(column)
		for i, record := range records[1:] {
			amount, err := strconv.ParseUint(record[at], 10, 64)
			if err != nil {
				tb.Fatalf("%s, line %d: %v", path, i+2, err)
			}
			rows[i] = row{name: record[0], label: record[labelAt], amounts: append(rows[i].amounts, amount)}
		}
	}
	return rows
}
