package listfile

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/gres"
)

// A slurmNode is what any of Slurm's formats says of a node, or of several alike. Memory is in MiB.
type slurmNode struct {
	line int
	// names has lists such as gpu[01-04],cpu1.
	names                            []string
	cpus, memory, systemMemory, gres string
	// state has the base state and its flags, in any case and with anything between them.
	state, reason string
}

// A slurm gathers a cluster's nodes. sinfo lists a node once for each of its partitions.
type slurm struct {
	*file
	nodes []node
	index map[string]int
}

func (f *file) visitSlurm(read func(*slurm) error, visit func(record) error) error {
	if err := f.refuseBids("Slurm"); err != nil {
		return err
	}
	s := &slurm{file: f, index: map[string]int{}}
	if err := read(s); err != nil {
		return err
	}
	if err := f.expect(len(s.nodes)); err != nil {
		return err
	}
	for _, n := range s.nodes {
		if err := f.visitNode(n, visit); err != nil {
			return err
		}
	}
	return nil
}

func (s *slurm) add(raw slurmNode) error {
	for _, text := range []string{raw.cpus, raw.memory, raw.systemMemory, raw.gres, raw.state} {
		if err := checkCell(text); err != nil {
			return s.at(raw.line).errorf("%w", err)
		}
	}
	names, err := s.expandHosts(raw.names)
	n := node{line: raw.line, unusable: raw.outOfService()}
	if err == nil && n.unusable == "" {
		err = s.readSupplies(&n, raw)
	}
	if err != nil {
		return s.at(raw.line).errorf("%w", err)
	}
	for _, n.name = range names {
		i, listed := s.index[n.name]
		switch {
		case !listed && len(s.nodes) == bound.Offers:
			return s.at(raw.line).errorf("%.80q is one more than the %d nodes that a file may have; list fewer", n.name, bound.Offers)
		case !listed:
			s.index[n.name], s.nodes = len(s.nodes), append(s.nodes, n)
		case n.unusable != "" || s.nodes[i].unusable != "":
			s.nodes[i].unusable = max(s.nodes[i].unusable, n.unusable)
		case !slices.Equal(n.supplies, s.nodes[i].supplies) || n.model != s.nodes[i].model:
			return s.at(raw.line).errorf("node %.80q is also on line %d, with other resources; list one cluster, with sinfo -N", n.name, s.nodes[i].line)
		}
	}
	return nil
}

// downStates are the states and flags, long and short, of a node that starts no job. One that is only powered down
// to save energy does.
var downStates = []string{
	"down", "drain", "drained", "draining", "drng", "fail", "failing", "failg", "error", "future", "futr", "maint", "maintenance",
	"inval", "invalid", "invalid_reg", "unk", "unknown", "not_responding", "no_respond", "reboot_issued",
}

var stateWord = regexp.MustCompile(`[a-z_]+`)

func (n slurmNode) outOfService() string {
	state := strings.ToLower(n.state)
	isDown := func(word string) bool { return slices.Contains(downStates, word) }
	// sinfo marks a node that does not respond with *, one under maintenance with $, and one that reboots with ^.
	if !slices.ContainsFunc(stateWord.FindAllString(state, -1), isDown) && !strings.ContainsAny(state, "*$^") {
		return ""
	}
	if n.reason == "" || n.reason == "none" {
		return fmt.Sprintf("its state is %.80q", state)
	}
	return fmt.Sprintf("its state is %.80q, for the reason %.200q", state, n.reason)
}

func (s *slurm) readSupplies(n *node, raw slurmNode) error {
	cpus, errCPUs := s.count("CPUs", raw.cpus)
	memory, errMemory := s.count("memory", raw.memory)
	system, errSystem := s.count("memory kept for the system", raw.systemMemory)
	if err := errors.Join(errCPUs, errMemory, errSystem); err != nil {
		return err
	}
	if memory == 1 {
		s.notifyOnce("a node has 1 MiB of memory, which is what Slurm assumes; set its RealMemory in slurm.conf")
	}
	n.supplies = []supply{{"cpu", strconv.FormatUint(cpus, 10), true}}
	if memory > system {
		n.supplies = append(n.supplies, supply{"memory", strconv.FormatUint(memory-system, 10) + "Mi", true})
	}
	items, whole := gres.Parse(raw.gres)
	if len(items) > bound.GRES {
		return fmt.Errorf("GRES %.80q has %d items, and the limit is %d; give fewer", raw.gres, len(items), bound.GRES)
	}
	if !whole {
		return fmt.Errorf("GRES %.80q is not a list of NAME:TYPE:COUNT, and may be cut short; use %s", raw.gres, sinfoCommand)
	}
	counts, models := map[string]uint64{}, []string{}
	for _, g := range slices.DeleteFunc(items, func(g gres.Item) bool { return g.NoConsume || g.Count == 0 }) {
		if counts[g.Name] += g.Count; g.Name == "gpu" && !slices.Contains(models, g.Type) {
			models = append(models, g.Type)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		n.supplies = append(n.supplies, supply{name, strconv.FormatUint(counts[name], 10), name == "gpu"})
	}
	if len(models) == 1 {
		n.model = models[0]
	} else if len(models) > 1 {
		for _, name := range raw.names {
			s.notify("node %.253q is offered without a model, as its GPUs are of several: %.200q", name, raw.gres)
		}
	}
	return nil
}

func (s *slurm) count(what, text string) (uint64, error) {
	if text == "" {
		return 0, nil
	}
	if strings.HasSuffix(text, "+") {
		return 0, fmt.Errorf("%s: %.80q stands for nodes that differ; run sinfo with -N, which gives each its own line", what, text)
	}
	n, err := tokens(text)
	if err != nil || n.Denom != "" || !n.Amount.IsUint64() {
		return 0, fmt.Errorf("%s: %.80q is not a whole number; give the file as Slurm printed it", what, text)
	}
	return n.Amount.Uint64(), nil
}
