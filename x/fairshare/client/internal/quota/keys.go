package quota

import (
	"fmt"
	"math/big"
	"strings"

	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/apimachinery/pkg/api/validate/content"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
)

// LeftOut is the name of a resource that gets no quota.
const LeftOut = "none"

// A limit is how one of the pool's resources appears in a quota.
type limit struct {
	resource quantity.Resource
	keys     []string
	// whole says that pods can ask only for whole units.
	whole bool
}

// limitOf returns the keys for a Kubernetes resource. Where a pod may use more than it requests, its limits
// are bounded too.
func limitOf(r quantity.Resource, name string) (limit, error) {
	l := limit{resource: r, keys: []string{"requests." + name}}
	size, huge := strings.CutPrefix(name, "hugepages-")
	_, sizeErr := resource.ParseQuantity(size)
	switch {
	case name == LeftOut:
		l.keys = nil
	case name == "cpu" || name == "memory" || name == "ephemeral-storage":
		l.keys = append(l.keys, "limits."+name)
	case name == "pods":
		l.keys, l.whole = []string{name}, true
	case len(content.IsLabelKey(l.keys[0])) == 0 && (name == "storage" || (huge && sizeErr == nil)):
	case len(content.IsPrefixedLabelKey(l.keys[0])) == 0 && len(content.IsLabelKey(name)) == 0:
		l.whole = true
	default:
		return l, fmt.Errorf("a Kubernetes quota cannot hold %.80q; give its name in your cluster, as in --resource-names %[2]s=example.com/%[2]s, "+
			"or leave it out with %[2]s=%[3]s", name, r.Name, LeftOut)
	}
	return l, nil
}

// amount writes stored units as a Kubernetes quantity. It rounds down to what pods can ask for.
func (l limit) amount(stored uint64) string {
	switch exact := l.resource.Whole(stored); {
	case l.whole:
		return new(big.Int).Quo(exact.Num(), exact.Denom()).String()
	case exact.IsInt():
		return l.resource.Format(stored)
	default:
		return resource.NewScaledQuantity(int64(stored), -resource.Scale(l.resource.Decimals)).String()
	}
}
