// Package quota writes a provider's leases as Kubernetes objects: a Namespace, a LimitRange and a ResourceQuota for
// each tenant.
package quota

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"
	"k8s.io/apimachinery/pkg/api/validate/content"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	tenantKey = "fairshare/tenant"
	noticeKey = "fairshare/notice"
)

// File returns the file of --quota-file.
func File() agent.File {
	var names map[string]string
	var zero []string
	return agent.File{
		Holds: "quotas", Flag: "--quota-file", Variable: "FAIRSHARE_QUOTA_FILE",
		AddFlags: func(flags *pflag.FlagSet, path *string) {
			flags.StringVar(path, "quota-file", "", "YAML file to keep Kubernetes namespaces and quotas in")
			flags.StringToStringVar(&names, "resource-names", nil, "Kubernetes' names for the pool's resources, such as gpu=amd.com/gpu; none leaves one out")
			flags.StringSliceVar(&zero, "zero-resources", nil, "More Kubernetes resources that get a quota of 0 unless the pool sells them, as the usual names of GPUs do")
		},
		NewFormat: func(pool types.Pool, provider string) (agent.Format, error) {
			return NewFormat(pool, provider, names, zero)
		},
	}
}

// A Format writes the quotas of one provider in one pool.
type Format struct {
	pool     types.Pool
	provider string
	limits   []limit
}

// NewFormat takes Kubernetes' names for those of the pool's resources that it knows by another. "gpu" is
// nvidia.com/gpu unless it is among them. GPUs and the names in zero get a quota of 0 unless the pool sells them.
func NewFormat(pool types.Pool, provider string, names map[string]string, zero []string) (f Format, err error) {
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if _, err := pool.ResourceIndex(name); err != nil {
			return Format{}, err
		}
	}
	f = Format{pool: pool, provider: provider}
	f.limits, err = limits(pool.Resources, names, zero)
	return f, err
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
		Hard   map[string]string `yaml:"hard,omitempty"`
		Limits []containerRange  `yaml:"limits,omitempty"`
	} `yaml:"spec,omitempty"`
}

// A containerRange refuses a container whose limit is 0, which a quota counts as nothing and a node takes as no limit.
// One that states no limit gets the default.
type containerRange struct {
	Type    string            `yaml:"type"`
	Min     map[string]string `yaml:"min"`
	Default map[string]string `yaml:"default"`
}

func (f Format) heading() string {
	return fmt.Sprintf("# Fairshare: the leases of provider %s in pool %s.\n", f.provider, f.pool.Name)
}

// Render implements agent.Format. The old file is the memory of former tenants, who get a quota of zero.
func (f Format) Render(leases []types.BidLease, old []byte) (agent.Rendering, error) {
	held, err := f.holdings(leases, old)
	if err != nil {
		return agent.Rendering{}, err
	}
	file := bytes.NewBufferString(f.heading())
	if len(held) == 0 {
		return agent.Rendering{Text: file.Bytes(), Empty: true}, nil
	}
	var warnings []string
	encoder := yaml.NewEncoder(file)
	encoder.SetIndent(2)
	for _, tenant := range slices.Sorted(maps.Keys(held)) {
		objects, notices := f.objects(tenant, held[tenant])
		for _, o := range objects {
			if err := encoder.Encode(o); err != nil {
				return agent.Rendering{}, err
			}
		}
		for _, notice := range notices {
			warnings = append(warnings, fmt.Sprintf("tenant %s: %s", tenant, notice))
		}
	}
	err = encoder.Close()
	return agent.Rendering{Text: file.Bytes(), Warnings: warnings}, err
}

// holdings returns what each tenant holds, which for a former one is nothing.
func (f Format) holdings(leases []types.BidLease, old []byte) (map[string][]holding, error) {
	former, err := tenants(old)
	if err != nil {
		return nil, err
	}
	held := map[string][]holding{}
	for _, tenant := range former {
		held[tenant] = nil
	}
	for _, lease := range leases {
		task, err := f.pool.Vector(lease.Task)
		if err != nil {
			return nil, err
		}
		h := holding{tasks: lease.Tasks}
		for r, amount := range task {
			h.task = append(h.task, quantity.Resource(f.pool.Resources[r]).Whole(amount))
		}
		held[lease.Owner] = append(held[lease.Owner], h)
	}
	return held, nil
}

// objects names every resource in the quota, even at zero: Kubernetes takes one that is missing as unlimited.
func (f Format) objects(tenant string, held []holding) (objects []object, notices []string) {
	hard := map[string]string{}
	if len(held) == 0 {
		hard[pods] = "0"
	}
	containers := containerRange{Type: "Container", Min: map[string]string{}, Default: map[string]string{}}
	for _, l := range f.limits {
		g := l.grant(held)
		for _, key := range l.keys {
			hard[key] = l.format(g.total)
		}
		if l.bound != nil {
			containers.Min[l.name], containers.Default[l.name] = l.format(l.bound.least), l.format(g.smallest)
		}
		if g.notice != "" {
			notices = append(notices, g.notice)
		}
	}

	namespace := object{APIVersion: "v1", Kind: "Namespace"}
	namespace.Metadata.Name = Namespace(f.pool.Name, tenant)
	namespace.Metadata.Labels = map[string]string{"app.kubernetes.io/managed-by": "fairshare", "fairshare/pool": f.pool.Name}
	namespace.Metadata.Annotations = map[string]string{tenantKey: tenant}
	inside := func(kind string) object {
		o := namespace
		o.Kind, o.Metadata.Name, o.Metadata.Namespace = kind, "fairshare", namespace.Metadata.Name
		return o
	}
	objects = append(objects, namespace)
	if len(containers.Min) > 0 { // before the quota, which lets pods in
		limitRange := inside("LimitRange")
		limitRange.Spec.Limits = []containerRange{containers}
		objects = append(objects, limitRange)
	}
	quota := inside("ResourceQuota")
	if quota.Spec.Hard = hard; len(notices) > 0 {
		quota.Metadata.Annotations = map[string]string{tenantKey: tenant, noticeKey: strings.Join(notices, "; ")}
	}
	return append(objects, quota), notices
}

// Check implements agent.Format.
func (f Format) Check(old []byte) error {
	if !bytes.HasPrefix(old, []byte(strings.TrimSpace(f.heading()))) {
		return fmt.Errorf("it is not the quota file of this provider in pool %s", f.pool.Name)
	}
	_, err := tenants(old)
	return err
}

func tenants(file []byte) ([]string, error) {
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
