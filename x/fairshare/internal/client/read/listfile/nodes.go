package listfile

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/validate/content"
)

// maxNameLength is that of an offer's name. Kubernetes allows a node 253.
const maxNameLength = 63

// A node is a machine as Kubernetes or Slurm describes it.
type node struct {
	line int
	name string
	// unusable says why it can run no task.
	unusable string
	supplies []supply
	labels   map[string]string // by the cluster's keys
	model    string            // of its GPUs
}

// A supply is a node's amount of a resource, under the cluster's name for that.
type supply struct {
	name, amount string
	// usual supplies are taken where no pool says which to take.
	usual bool
}

func (f *file) refuseBids(cluster string) error {
	if f.kind.noun == offers.noun {
		return nil
	}
	return fmt.Errorf("%s comes from %s, whose nodes can be offers but not bids; check which file this is", f.name, cluster)
}

// visitNode visits a node as an offer, or says why it is left out.
func (f *file) visitNode(n node, visit func(record) error) error {
	if n.unusable != "" {
		f.notify("node %.253q is left out: %s", n.name, n.unusable)
		return nil
	}
	amounts, err := f.nodeAmounts(n)
	if err != nil {
		return err
	}
	if len(amounts) == 0 {
		f.notify("node %.253q is left out: it has none of the pool's resources", n.name)
		return nil
	}
	labels, err := f.nodeLabels(n)
	if err != nil {
		return err
	}
	name := cell{n.line, heading{column: column{field: fieldName}}, f.offerName(n.name)}
	return visit(record{line: n.line, cells: slices.Concat([]cell{name}, amounts, labels)})
}

func (f *file) offerName(name string) string {
	if len(name) <= maxNameLength {
		return name
	}
	sum := sha256.Sum256([]byte(name))
	short := fmt.Sprintf("%.*s-%x", maxNameLength-9, name, sum[:4])
	f.notify("node %.253q is offered as %q, as a name has at most %d characters", name, short, maxNameLength)
	return short
}

// nodeAmounts returns the supplies that the pool has a resource for, and notes the others.
func (f *file) nodeAmounts(n node) ([]cell, error) {
	var cells []cell
	for _, s := range n.supplies {
		if s.amount == "0" {
			continue
		}
		if err := f.countColumn(n.line, s.name); err != nil {
			return nil, err
		}
		resource, taken := f.known(s.name)
		target, mapped := f.Mapping.column(s.name)
		switch {
		case mapped && fold(target) == ignore:
			continue
		case mapped:
			var err error
			if resource, err = f.resource(target); err != nil {
				return nil, fmt.Errorf("--column reads %.80q as %.80q: %w", s.name, target, err)
			}
		case !f.pooled() && s.name == nvidiaGPU:
			resource = commonName(s.name)
		case !f.pooled() && s.usual:
			resource = s.name
		case !taken:
			f.drop(s, n.name)
			continue
		}
		cells = append(cells, cell{n.line, heading{column: column{fieldAmount, resource}, written: s.name}, s.amount})
	}
	return cells, nil
}

// nodeLabels returns a node's value for each of the pool's keys: that of the label that the user chose, or of the
// label with that key, or its GPUs' model.
func (f *file) nodeLabels(n node) ([]cell, error) {
	values := map[string]string{}
	if key, found := f.keyForModel(); found {
		values[key] = n.model
	} else if n.model != "" && !slices.ContainsFunc(f.Mapping.nodeLabels.list, func(p pair) bool { return slices.Contains(modelLabels, p.from) }) {
		f.lostModel()
	}
	for _, key := range f.LabelKeys {
		if value, has := n.labels[key]; has && key != nvidiaProduct {
			values[key] = value
		}
	}
	for _, p := range f.Mapping.nodeLabels.list {
		key, err := f.labelKey(p.to)
		if err != nil {
			return nil, fmt.Errorf("--node-label takes LABEL=KEY, and %w", err)
		}
		if value, has := n.labels[p.from]; has {
			values[key], f.labelled[p.from] = value, true
		}
	}
	var cells []cell
	for _, key := range slices.Sorted(maps.Keys(values)) {
		switch {
		case values[key] == "":
		case len(content.IsLabelValue(values[key])) > 0: // Slurm allows more in a GPU's type
			f.notifyOnce("%s=%.80q is left out, as a label cannot hold it", key, values[key])
		default:
			cells = append(cells, cell{n.line, heading{column: column{fieldLabel, key}, written: key}, values[key]})
		}
	}
	return cells, nil
}

// A dropped is a resource that nodes have and the pool lacks.
type dropped struct {
	first supply
	node  string
	nodes int
}

func (f *file) drop(s supply, node string) {
	if f.dropped[s.name] == nil {
		f.dropped[s.name] = &dropped{first: s, node: node}
	}
	f.dropped[s.name].nodes++
}

// nameDropped names what was left out of the nodes: each sort of device, and in one line what every node has.
func (f *file) nameDropped() {
	var ordinary []string
	for _, name := range slices.Sorted(maps.Keys(f.dropped)) {
		d := f.dropped[name]
		where := fmt.Sprintf("%.80s on %.253q", d.first.amount, d.node)
		if d.nodes > 1 {
			where += fmt.Sprintf(", and some on %d more", d.nodes-1)
		}
		switch {
		case name == Pods:
			f.notifyOnce("pods are left out (%s), as the pool has no such resource; a node may get more tasks than it allows pods", where)
		case slices.Contains([]string{"cpu", "memory", "ephemeral-storage"}, name),
			strings.HasPrefix(name, "hugepages-"), strings.HasPrefix(name, "attachable-volumes-"):
			ordinary = append(ordinary, name)
		default:
			f.notifyOnce("%.80q is left out (%s), as the pool has no such resource; %s counts it as one that the pool has",
				name, where, flag("column", name, "=RESOURCE"))
		}
	}
	if len(ordinary) > 0 {
		f.notifyOnce("left out, as the pool has no such resource: %.400s", strings.Join(ordinary, ", "))
	}
	for _, p := range f.Mapping.nodeLabels.list {
		if f.kind.has(fieldLabel) && !f.labelled[p.from] {
			f.notifyOnce("no node that is offered has the label %.80q of --node-label", p.from)
		}
	}
}
