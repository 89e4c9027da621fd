// Package quota writes a provider's leases as Kubernetes objects: a Namespace and a ResourceQuota for each tenant.
package quota

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"k8s.io/apimachinery/pkg/api/validate/content"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const tenantKey = "fairshare/tenant"

// A Format writes the quotas of one provider in one pool.
type Format struct {
	pool     types.Pool
	provider string
	limits   []limit
}

// NewFormat takes Kubernetes' names for those of the pool's resources that it knows by another. "gpu" is
// nvidia.com/gpu unless it is among them.
func NewFormat(pool types.Pool, provider string, names map[string]string) (Format, error) {
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if _, err := pool.ResourceIndex(name); err != nil {
			return Format{}, err
		}
	}
	f, taken := Format{pool: pool, provider: provider}, map[string]string{}
	for _, r := range pool.Resources {
		name := r.Name
		if name == "gpu" {
			name = "nvidia.com/gpu"
		}
		name = cmp.Or(names[r.Name], name)
		if other, found := taken[name]; found && name != LeftOut {
			return Format{}, fmt.Errorf("%s and %s are both %.80q in Kubernetes; tell them apart with --resource-names", other, r.Name, name)
		}
		l, err := limitOf(quantity.Resource(r), name)
		if err != nil {
			return Format{}, err
		}
		f.limits, taken[name] = append(f.limits, l), r.Name
	}
	return f, nil
}

// object has the fields that are written, so that a binary need not link Kubernetes' API types.
type object struct {
	APIVersion string `yaml:"apiVersion"`
	Kind       string `yaml:"kind"`
	Metadata   struct {
		Name        string            `yaml:"name"`
		Namespace   string            `yaml:"namespace,omitempty"`
		Labels      map[string]string `yaml:"labels"`
		Annotations map[string]string `yaml:"annotations"`
	} `yaml:"metadata"`
	Spec struct {
		Hard map[string]string `yaml:"hard"`
	} `yaml:"spec,omitempty"`
}

func (f Format) heading() string {
	return fmt.Sprintf("# Fairshare: the leases of provider %s in pool %s.\n", f.provider, f.pool.Name)
}

// Write returns the file for the leases, with a quota of zero for each of the former tenants that holds none.
// Equal leases give equal bytes.
func (f Format) Write(leases []types.BidLease, former []string) ([]byte, error) {
	held := map[string][]uint64{}
	for _, tenant := range former {
		held[tenant] = nil
	}
	for _, lease := range leases {
		task, err := f.pool.Vector(lease.Task)
		if err != nil {
			return nil, err
		}
		if held[lease.Owner] == nil {
			held[lease.Owner] = make([]uint64, len(task))
		}
		for r, amount := range task {
			held[lease.Owner][r] += amount * lease.Tasks // within the pool's capacity, which is below 2^63
		}
	}

	file := bytes.NewBufferString(f.heading())
	if len(held) == 0 {
		return file.Bytes(), nil
	}
	encoder := yaml.NewEncoder(file)
	encoder.SetIndent(2)
	for _, tenant := range slices.Sorted(maps.Keys(held)) {
		namespace := object{APIVersion: "v1", Kind: "Namespace"}
		namespace.Metadata.Name = Namespace(f.pool.Name, tenant)
		namespace.Metadata.Labels = map[string]string{"app.kubernetes.io/managed-by": "fairshare", "fairshare/pool": f.pool.Name}
		namespace.Metadata.Annotations = map[string]string{tenantKey: tenant}
		quota := namespace
		quota.Kind, quota.Metadata.Name, quota.Metadata.Namespace = "ResourceQuota", "fairshare", namespace.Metadata.Name
		quota.Spec.Hard = f.hard(held[tenant])
		if err := errors.Join(encoder.Encode(namespace), encoder.Encode(quota)); err != nil {
			return nil, err
		}
	}
	err := encoder.Close()
	return file.Bytes(), err
}

// hard names every resource, even at zero: Kubernetes takes one that is missing as unlimited.
func (f Format) hard(held []uint64) map[string]string {
	hard := map[string]string{}
	if held == nil {
		hard["pods"], held = "0", make([]uint64, len(f.limits))
	}
	for r, l := range f.limits {
		for _, key := range l.keys {
			hard[key] = l.amount(held[r])
		}
	}
	return hard
}

// Tenants returns the tenants in a file that Write made. Any other file is an error, so that it is not overwritten.
func (f Format) Tenants(file []byte) ([]string, error) {
	if len(file) > 0 && !bytes.HasPrefix(file, []byte(strings.TrimSpace(f.heading()))) {
		return nil, fmt.Errorf("it is not the quota file of this provider in pool %s", f.pool.Name)
	}
	var tenants []string
	for decoder := yaml.NewDecoder(bytes.NewReader(file)); ; {
		var o object
		if err := decoder.Decode(&o); errors.Is(err, io.EOF) {
			return tenants, nil
		} else if err != nil {
			return nil, err
		}
		if tenant := o.Metadata.Annotations[tenantKey]; tenant != "" && o.Kind == "ResourceQuota" {
			tenants = append(tenants, tenant)
		}
	}
}

var notInLabel = regexp.MustCompile(`[^a-z0-9-]`)

// Namespace returns fs-POOL-ADDRESS. Where Kubernetes would refuse that, it ends in 80 bits of its hash.
func Namespace(pool, tenant string) string {
	name := "fs-" + pool + "-" + tenant
	if len(content.IsDNS1123Label(name)) == 0 {
		return name
	}
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%.42s-%x", notInLabel.ReplaceAllString(name, "-"), sum[:10])
}
