package quota

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/apimachinery/pkg/api/validate/content"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// LeftOut is the name of a resource that gets no quota.
const LeftOut = "none"

const pods = "pods"

// gpus are the names under which the makers' device plugins offer GPUs.
var gpus = []string{"nvidia.com/gpu", "nvidia.com/gpu.shared", "amd.com/gpu", "gpu.intel.com/i915", "gpu.intel.com/xe"}

// A bound is for a resource of which a container that asks for none may use any amount.
type bound struct {
	// least is the least that a container may ask for.
	least *big.Rat
	// allowance stands in for the amount of a task that has less than that.
	allowance *big.Rat
}

// allowances is how many of a tenant's tasks get one. Nobody pays for them, so they must not grow with the tasks.
const allowances = 10

var bounds = map[string]*bound{
	"cpu":               {big.NewRat(1, 1000), big.NewRat(1, 10)},
	"memory":            {big.NewRat(1<<20, 1), big.NewRat(128<<20, 1)},
	"ephemeral-storage": {big.NewRat(1<<20, 1), big.NewRat(128<<20, 1)},
}

// A limit is a Kubernetes resource, and how it appears in a quota.
type limit struct {
	name string
	keys []string
	// sources are the indexes of the pool's resources that add up to it. With none, it is 0.
	sources []int
	// whole says that pods can ask only for whole units.
	whole bool
	bound *bound
}

// limitOf returns the keys for a Kubernetes resource. Where a pod may use more than it requests, its limits
// are bounded too.
func limitOf(name string) (l limit, known bool) {
	l = limit{name: name, keys: []string{"requests." + name}, bound: bounds[name]}
	size, huge := strings.CutPrefix(name, "hugepages-")
	_, sizeErr := resource.ParseQuantity(size)
	switch {
	case l.bound != nil:
		l.keys = append(l.keys, "limits."+name)
	case name == pods:
		l.keys, l.whole = []string{name}, true
	case len(content.IsLabelKey(l.keys[0])) == 0 && (name == "storage" || (huge && sizeErr == nil)):
	case len(content.IsPrefixedLabelKey(l.keys[0])) == 0 && len(content.IsLabelKey(name)) == 0:
		l.whole = true
	default:
		return l, false
	}
	return l, true
}

func (l limit) extended() bool { return strings.Contains(l.name, "/") }

// limits returns a limit for each name that the pool's resources have in Kubernetes, and for pods, GPUs
// and the names in zero.
func limits(resources []types.Resource, names map[string]string, zero []string) ([]limit, error) {
	var all []limit
	index := func(name string) int { return slices.IndexFunc(all, func(l limit) bool { return l.name == name }) }
	leftOut := map[string]bool{}
	for r, source := range resources {
		name := source.Name
		if name == "gpu" {
			name = gpus[0]
		}
		if names[source.Name] == LeftOut {
			leftOut[name] = true
			continue
		}
		l, known := limitOf(cmp.Or(names[source.Name], name))
		switch i := index(l.name); {
		case !known:
			return nil, fmt.Errorf("a Kubernetes quota cannot hold %.80q; give its name in your cluster, as in --resource-names %[2]s=example.com/%[2]s, "+
				"or leave it out with %[2]s=%[3]s", l.name, source.Name, LeftOut)
		case i < 0:
			l.sources = []int{r}
			all = append(all, l)
		case l.extended():
			all[i].sources = append(all[i].sources, r)
		default:
			return nil, fmt.Errorf("%s and %s are both %.80q in Kubernetes; tell them apart with --resource-names",
				resources[all[i].sources[0]].Name, source.Name, l.name)
		}
	}
	for _, name := range slices.Concat([]string{pods}, gpus, zero) {
		l, known := limitOf(name)
		if !known || (name != pods && !l.extended()) {
			return nil, fmt.Errorf("--zero-resources takes names such as nvidia.com/mig-1g.10gb, and not %.80q", name)
		}
		if index(name) < 0 && !leftOut[name] {
			all = append(all, l)
		}
	}
	return all, nil
}

// format writes an amount as a Kubernetes quantity. It rounds down to what pods can ask for.
func (l limit) format(amount *big.Rat) string {
	whole := new(big.Int).Quo(amount.Num(), amount.Denom())
	switch {
	case !l.whole && !amount.IsInt():
		return new(resource.MustParse(amount.FloatString(quantity.MaxDecimals))).String()
	case !l.whole && whole.IsUint64():
		return quantity.Resource{Name: l.name}.Format(whole.Uint64())
	default:
		return whole.String()
	}
}
