package input

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// maxNameLength is that of an offer's name. Kubernetes allows a node 253.
const maxNameLength = 63

// schedulable returns the nodes of a List, a NodeList or a Node that can take a tenant's tasks, and names the others.
func (f *file) schedulable(document value) ([]value, error) {
	if f.kind.noun != offers.noun {
		return nil, fmt.Errorf("%s comes from Kubernetes, whose nodes can be offers but not bids; check which file this is", f.name)
	}
	items := []value{document}
	if kind := document.get("kind").text; kind == "List" || kind == "NodeList" {
		items = document.get("items").children
	}
	var nodes []value
	for _, item := range items {
		// The API server leaves out the kind of a NodeList's items.
		if kind := item.get("kind").text; kind != "Node" && kind != "" {
			return nil, f.at(item.line).errorf(`this is a %.80q, not a Node; use the output of "kubectl get nodes -o json"`, kind)
		}
		if reason := f.unusable(item); reason != "" {
			f.Notify(fmt.Sprintf("node %.253q is left out: %s", item.get("metadata", "name").text, reason))
		} else {
			nodes = append(nodes, item)
		}
	}
	return nodes, nil
}

// unusable says why a node can run no task. Other taints do not count: most GPU nodes have one, and tasks tolerate it.
func (f *file) unusable(node value) string {
	switch {
	case strings.EqualFold(node.get("spec", "unschedulable").text, "true"):
		return "it is unschedulable (cordoned)"
	case slices.ContainsFunc(node.get("status", "conditions").children, func(condition value) bool {
		return condition.get("type").text == "Ready" && !strings.EqualFold(condition.get("status").text, "true")
	}):
		return "it is unschedulable (not ready)"
	case slices.ContainsFunc(node.get("spec", "taints").children, func(taint value) bool {
		key := taint.get("key").text
		return (key == "node-role.kubernetes.io/control-plane" || key == "node-role.kubernetes.io/master") &&
			taint.get("effect").text != "PreferNoSchedule"
	}):
		return "it is unschedulable (kept for the control plane)"
	case len(f.allocatable(node)) == 0:
		return "it has none of the resources allocatable"
	default:
		return ""
	}
}

// allocatable returns a node's amounts of the known resources. If none are known, those are CPU, memory
// and the extended resources, with NVIDIA's GPUs as "gpu".
func (f *file) allocatable(node value) []value {
	var amounts []value
	for _, amount := range node.get("status", "allocatable").children {
		name, wanted := f.known(amount.key)
		if len(f.Resources) == 0 {
			name, wanted = amount.key, amount.key == "cpu" || amount.key == "memory" || strings.Contains(amount.key, "/")
			if name == nvidiaGPU {
				name = otherGPUName[name]
			}
		}
		if amount.key = name; wanted && amount.text != "0" {
			amounts = append(amounts, amount)
		}
	}
	return amounts
}

func (f *file) node(node value) (record, error) {
	name := node.get("metadata", "name").text
	if len(name) > maxNameLength {
		sum := sha256.Sum256([]byte(name))
		short := fmt.Sprintf("%.*s-%x", maxNameLength-9, name, sum[:4])
		f.Notify(fmt.Sprintf("node %.253q is offered as %q, as a name has at most %d characters", name, short, maxNameLength))
		name = short
	}
	r := record{line: node.line, cells: []cell{{node.line, column{field: fieldName}, name}}}
	for _, amount := range f.allocatable(node) {
		if err := f.add(&r, column{fieldAmount, amount.key}, amount); err != nil {
			return r, err
		}
	}
	return r, nil
}
