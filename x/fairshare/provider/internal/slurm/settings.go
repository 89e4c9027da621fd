package slurm

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/gres"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// settings is what slurmctld says of its configuration and its nodes.
type settings struct {
	// values holds the lines of "scontrol show config".
	values map[string]string
	// tracked holds the TRES that can be limited.
	tracked []string
	nodes   map[string]*node
}

type node struct {
	partitions []string
	// gpus counts the GPUs of each model. One without a type is not among them.
	gpus map[string]uint64
}

// slurmName is a name of Slurm's own that is safe to hand back to it.
var slurmName = regexp.MustCompile(`^\w[\w.-]*$`)

func readSettings(ctx context.Context) (settings, error) {
	config, err := run(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return settings{}, err
	}
	rows, err := table(ctx, "\t", 3, "sinfo", "--all", "--Node", "--noheader", "--Format=NodeList:\t,PartitionName:\t,Gres:")
	if err != nil {
		return settings{}, err
	}
	return parseSettings(config, rows)
}

func parseSettings(config string, nodes [][]string) (settings, error) {
	s := settings{values: map[string]string{}, nodes: map[string]*node{}}
	for line := range strings.Lines(config) {
		if key, value, found := strings.Cut(line, "="); found {
			s.values[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
	}
	if !slurmName.MatchString(s.cluster()) {
		return settings{}, fmt.Errorf("scontrol gives the cluster's name as %.80q", s.cluster())
	}
	s.tracked = slices.DeleteFunc(s.list("AccountingStorageTRES"), func(name string) bool { return !tresName.MatchString(name) })
	for _, row := range nodes {
		name := row[0]
		if s.nodes[name] == nil {
			s.nodes[name] = &node{gpus: map[string]uint64{}}
			items, _ := gres.Parse(strings.ToLower(row[2])) // One that cannot be read does not hide the GPUs beside it.
			for _, g := range items {
				if g.Name == "gpu" && g.Type != "" {
					s.nodes[name].gpus[g.Type] += g.Count
				}
			}
		}
		s.nodes[name].partitions = append(s.nodes[name].partitions, row[1])
	}
	return s, nil
}

func (s settings) cluster() string { return s.values["ClusterName"] }

// list returns the words of a setting, in lower case.
func (s settings) list(key string) []string {
	return strings.Split(strings.ToLower(s.values[key]), ",")
}

// gpus counts the cluster's GPUs of each model.
func (s settings) gpus() map[string]uint64 {
	count := map[string]uint64{}
	for _, n := range s.nodes {
		for model, gpus := range n.gpus {
			count[model] += gpus
		}
	}
	return count
}

// modelsOf returns the models that an offer's GPUs may be: those of the node with its name, or if there is no such
// node those of the cluster. Among several, a label with the name of one decides.
func (s settings) modelsOf(offer string, labels []types.Label) []string {
	var models []string
	if n := s.nodes[offer]; n != nil {
		models = sortedKeys(n.gpus)
	} else {
		models = sortedKeys(s.gpus())
	}
	for _, label := range labels {
		if model := strings.ToLower(label.Value); slices.Contains(models, model) {
			return []string{model}
		}
	}
	return models
}
