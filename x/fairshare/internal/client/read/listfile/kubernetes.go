package listfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// modelLabels are the node labels that name a GPU's model, the best first.
var modelLabels = []string{
	nvidiaProduct, "amd.com/gpu.product-name", "beta.amd.com/gpu.product-name", "gpu.intel.com/product", "cloud.google.com/gke-accelerator",
}

// kubernetesItems returns the objects of what kubectl prints, and of what jq makes of that: a bare list, or one object.
func kubernetesItems(document value) ([]value, bool) {
	isObject := func(v value) bool {
		return (v.get("kind").text != "" && v.get("apiVersion").text != "") || v.get("status", "allocatable").shape == object
	}
	items := document.get("items").children
	switch kind := document.get("kind").text; {
	case document.shape == list:
		return document.children, slices.ContainsFunc(document.children, isObject)
	case isObject(document) && (kind == "List" || kind == "NodeList"), slices.ContainsFunc(items, isObject):
		return items, true
	default:
		return []value{document}, isObject(document)
	}
}

func (f *file) visitKubernetes(items []value, visit func(record) error) error {
	if err := f.refuseBids("Kubernetes"); err != nil {
		return err
	}
	if err := f.expect(len(items)); err != nil {
		return err
	}
	for _, item := range items {
		// The API server leaves out the kind of a NodeList's items.
		if kind := item.get("kind").text; kind != "Node" && kind != "" {
			return f.at(item.line).errorf(`this is a %.80q, not a Node; use the output of "kubectl get nodes -o json"`, kind)
		}
		if err := f.visitNode(f.kubernetesNode(item), visit); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) kubernetesNode(item value) node {
	n := node{line: item.line, name: item.get("metadata", "name").text, unusable: f.unschedulable(item), labels: map[string]string{}}
	if n.unusable != "" {
		return n
	}
	for _, label := range item.get("metadata", "labels").children {
		n.labels[label.key] = label.text
	}
	for _, label := range modelLabels {
		n.model = cmp.Or(n.model, strings.TrimSuffix(n.labels[label], "-SHARED"))
	}
	for _, amount := range item.get("status", "allocatable").children {
		usual := slices.Contains([]string{"cpu", "memory", Pods}, amount.key) || strings.Contains(amount.key, "/")
		n.supplies = append(n.supplies, f.unsliced(n, supply{amount.key, amount.text, usual}))
	}
	return n
}

// unsliced counts cards where NVIDIA's plugin advertises each several times over: a task that asks for two GPUs
// should not get two turns on one. Slices are offered under the name that the plugin has for them, if that is asked for.
func (f *file) unsliced(n node, s supply) supply {
	replicas, _ := strconv.ParseUint(n.labels[s.name+".replicas"], 10, 64)
	count, err := strconv.ParseUint(s.amount, 10, 64)
	if replicas < 2 || err != nil || count == 0 || n.labels[s.name+".sharing-strategy"] == "none" {
		return s
	}
	shared := s.name + ".shared"
	if _, mapped := f.Mapping.column(shared); mapped || slices.Contains(f.Resources, shared) {
		return supply{shared, s.amount, s.usual}
	}
	s.amount = strconv.FormatUint(count/replicas, 10)
	f.notify("node %.253q offers %s of %.80q, which it advertises as %d time-sliced replicas; to offer the slices, "+
		"pass %s, or let tasks take parts of a card in a pool with --devices", n.name, s.amount, s.name, count, flag("column", shared, "=RESOURCE"))
	return s
}

// unschedulable says why an ordinary pod cannot reach a node.
func (f *file) unschedulable(item value) string {
	if strings.EqualFold(item.get("spec", "unschedulable").text, "true") {
		return "it is unschedulable (cordoned)"
	}
	for _, condition := range item.get("status", "conditions").children {
		if condition.get("type").text == "Ready" && !strings.EqualFold(condition.get("status").text, "true") {
			return "it is unschedulable (not ready)"
		}
	}
	allocatable := map[string]bool{}
	for _, amount := range item.get("status", "allocatable").children {
		allocatable[amount.key] = true
	}
	for _, taint := range item.get("spec", "taints").children {
		switch key := taint.get("key").text; {
		case taint.get("effect").text == "PreferNoSchedule", slices.Contains(f.Mapping.tolerated, key):
		// Most GPU nodes have a taint named after their devices, which the pods that ask for those tolerate.
		case key == nvidiaGPU, strings.Contains(key, "/") && allocatable[key]:
		case key == "node-role.kubernetes.io/control-plane" || key == "node-role.kubernetes.io/master":
			return "it is unschedulable (kept for the control plane)"
		default:
			return fmt.Sprintf("its taint %.320q keeps ordinary pods off; if tenants' pods tolerate that, pass %s", key, flag("tolerate", key, ""))
		}
	}
	return ""
}
