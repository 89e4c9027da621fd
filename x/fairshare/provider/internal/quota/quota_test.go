package quota_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	corev1 "k8s.io/api/core/v1"
	apivalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
	"pgregory.net/rapid"
	"sigs.k8s.io/yaml"

	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/quota"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Without a domain, the API server takes only these as the keys of a quota on compute and storage.
var standardKeys = []corev1.ResourceName{
	corev1.ResourceRequestsCPU, corev1.ResourceRequestsMemory, corev1.ResourceRequestsStorage, corev1.ResourceRequestsEphemeralStorage,
	corev1.ResourceLimitsCPU, corev1.ResourceLimitsMemory, corev1.ResourceLimitsEphemeralStorage, corev1.ResourcePods,
}

// admit decodes a file strictly into Kubernetes' types, applies its rules, and returns each namespace's quota. The
// defaults of its LimitRange are among them, as default.NAME.
func admit(t require.TestingT, file []byte) map[string]map[string]string {
	quotas := map[string]map[string]string{}
	for documents := strings.Split(string(file), "---\n"); len(documents) > 0; documents = documents[2:] {
		var (
			namespace corev1.Namespace
			bounds    corev1.LimitRange
			q         corev1.ResourceQuota
		)
		require.NoError(t, yaml.UnmarshalStrict([]byte(documents[0]), &namespace))
		if strings.Contains(documents[1], "kind: LimitRange") {
			require.NoError(t, yaml.UnmarshalStrict([]byte(documents[1]), &bounds))
			require.Equal(t, namespace.Name, bounds.Namespace)
			documents = documents[1:]
		}
		require.NoError(t, yaml.UnmarshalStrict([]byte(documents[1]), &q))
		require.Equal(t, "v1 Namespace v1 ResourceQuota", strings.Join([]string{namespace.APIVersion, namespace.Kind, q.APIVersion, q.Kind}, " "))
		require.Empty(t, apivalidation.ValidateObjectMeta(&namespace.ObjectMeta, false, apivalidation.ValidateNamespaceName, field.NewPath("metadata")))
		require.Empty(t, apivalidation.ValidateObjectMeta(&q.ObjectMeta, true, apivalidation.NameIsDNSSubdomain, field.NewPath("metadata")))
		require.Equal(t, namespace.Name, q.Namespace)
		require.NotContains(t, quotas, q.Namespace)

		quotas[q.Namespace] = map[string]string{}
		for key, amount := range q.Spec.Hard {
			name := string(key)
			require.Empty(t, validation.IsQualifiedName(name))
			if strings.Contains(name, "/") {
				require.True(t, strings.HasPrefix(name, corev1.DefaultResourceRequestsPrefix), "only requests of an extended resource are counted")
			} else if !strings.HasPrefix(name, corev1.ResourceRequestsHugePagesPrefix) {
				require.Contains(t, standardKeys, key)
			}
			require.GreaterOrEqual(t, amount.Sign(), 0)
			quotas[q.Namespace][name] = amount.String()
			if name, limited := strings.CutPrefix(name, "limits."); limited {
				require.Len(t, bounds.Spec.Limits, 1)
				container := bounds.Spec.Limits[0]
				least, usual := container.Min[corev1.ResourceName(name)], container.Default[corev1.ResourceName(name)]
				require.Equal(t, corev1.LimitTypeContainer, container.Type)
				require.Positive(t, least.Sign(), "a limit of 0 is no limit")
				require.LessOrEqual(t, least.Cmp(usual), 0)
				if !q.Spec.Hard.Pods().IsZero() {
					require.LessOrEqual(t, usual.Cmp(amount), 0, "a tenant with a lease can run a pod")
				}
				quotas[q.Namespace]["default."+name] = usual.String()
			}
		}
	}
	return quotas
}

var pool = types.Pool{Name: "1234", Resources: []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "memory"}, {Name: "gpu", Decimals: 3}}}

func render(t *testing.T, pool types.Pool, names map[string]string, leases ...types.BidLease) (hard map[string]string, file agent.Rendering) {
	t.Helper()
	format, err := quota.NewFormat(pool, "provider", names, []string{"nvidia.com/mig-1g.10gb"})
	require.NoError(t, err)
	file, err = format.Render(leases, nil)
	require.NoError(t, err)
	return admit(t, file.Text)["fs-1234-alice"], file
}

func lease(pool types.Pool, owner string, tasks uint64, task ...uint64) types.BidLease {
	return types.BidLease{Owner: owner, Tasks: tasks, Task: pool.Amounts(task)}
}

func TestATenantGetsTheSumOfItsLeasesOrZero(t *testing.T) {
	format, err := quota.NewFormat(pool, "provider", nil, nil)
	require.NoError(t, err)
	old, err := format.Render([]types.BidLease{lease(pool, "carol", 1, 1000, 1<<30, 0)}, nil)
	require.NoError(t, err)
	file, err := format.Render([]types.BidLease{lease(pool, "alice", 4, 1500, 1<<30, 500), lease(pool, "alice", 1, 1, 1<<29, 0)}, old.Text)
	require.NoError(t, err)
	require.Empty(t, file.Warnings)

	quotas := admit(t, file.Text)
	require.Len(t, quotas, 2)
	require.Subset(t, quotas["fs-1234-alice"], map[string]string{
		"requests.cpu": "6001m", "limits.cpu": "6001m", "requests.memory": "4608Mi", "limits.memory": "4608Mi", "requests.nvidia.com/gpu": "2",
		"pods": "5", "default.cpu": "1m", "default.memory": "512Mi",
	})
	require.Subset(t, quotas["fs-1234-carol"], map[string]string{
		"requests.cpu": "0", "limits.cpu": "0", "requests.memory": "0", "limits.memory": "0", "requests.nvidia.com/gpu": "0", "pods": "0",
	})

	require.NoError(t, format.Check(file.Text))
	other, err := quota.NewFormat(pool, "another", nil, nil)
	require.NoError(t, err)
	require.ErrorContains(t, other.Check(file.Text), "not the quota file of this provider")
}

func TestATaskWithoutCPUsGetsABoundedAllowance(t *testing.T) {
	hard, file := render(t, pool, nil, lease(pool, "alice", 3, 0, 1<<30, 1000))
	require.Subset(t, hard, map[string]string{"limits.cpu": "300m", "default.cpu": "100m", "pods": "3"})
	require.Contains(t, strings.Join(file.Warnings, ""), "tenant alice: a leased task has no cpu")

	hard, _ = render(t, pool, nil, lease(pool, "alice", 1e9, 0, 1, 0), lease(pool, "alice", 7, 0, 2, 0))
	require.Subset(t, hard, map[string]string{"limits.cpu": "1", "limits.memory": "1280Mi"})
}

func TestGPUsThatThePoolDoesNotSellAreZero(t *testing.T) {
	cpus := types.Pool{Name: "1234", Resources: pool.Resources[:1]}
	hard, _ := render(t, cpus, nil, lease(cpus, "alice", 1, 1000))
	require.Subset(t, hard, map[string]string{"requests.nvidia.com/gpu": "0", "requests.amd.com/gpu": "0", "requests.nvidia.com/mig-1g.10gb": "0"})

	hard, _ = render(t, pool, map[string]string{"gpu": "amd.com/gpu"}, lease(pool, "alice", 1, 1000, 1<<30, 1000))
	require.Subset(t, hard, map[string]string{"requests.nvidia.com/gpu": "0", "requests.amd.com/gpu": "1"})

	hard, _ = render(t, pool, map[string]string{"gpu": quota.LeftOut}, lease(pool, "alice", 1, 1000, 1<<30, 1000))
	require.NotContains(t, hard, "requests.nvidia.com/gpu")
}

func TestATaskIsAtLeastOnePod(t *testing.T) {
	pool := types.Pool{Name: "1234", Resources: []types.Resource{{Name: "cpu"}, {Name: "pods"}}}
	hard, _ := render(t, pool, nil, lease(pool, "alice", 3, 1, 0), lease(pool, "alice", 2, 1, 2))
	require.Equal(t, "7", hard["pods"])
}

func TestAPartOfAGPUThatIsLostIsToldToBothSides(t *testing.T) {
	hard, file := render(t, pool, nil, lease(pool, "alice", 1, 1000, 1<<30, 500))
	require.Equal(t, "0", hard["requests.nvidia.com/gpu"])
	const notice = "the leases come to 0.5 of nvidia.com/gpu and are paid for, but pods ask for whole units, so the quota is 0"
	require.Equal(t, []string{"tenant alice: " + notice}, file.Warnings)
	require.Contains(t, string(file.Text), "fairshare/notice: "+notice)
}

func TestResourcesOfOneNameAddUp(t *testing.T) {
	pool := types.Pool{Name: "1234", Resources: []types.Resource{{Name: "a100", Decimals: 1}, {Name: "h100", Decimals: 3}}}
	hard, _ := render(t, pool, map[string]string{"a100": "nvidia.com/gpu", "h100": "nvidia.com/gpu"},
		lease(pool, "alice", 3, 5, 0), lease(pool, "alice", 1, 0, 1500))
	require.Equal(t, "3", hard["requests.nvidia.com/gpu"])
}

func TestNamesThatCannotBeEnforcedAreRefused(t *testing.T) {
	for name, want := range map[string]string{
		"cpu": `cpu and gpu are both "cpu"`, "gpu": `cannot hold "gpu"`, "a b/c": "cannot hold", "hugepages-big": "cannot hold",
	} {
		_, err := quota.NewFormat(pool, "provider", map[string]string{"gpu": name}, nil)
		require.ErrorContains(t, err, want)
	}
	_, err := quota.NewFormat(pool, "provider", map[string]string{"tpu": "google.com/tpu"}, nil)
	require.ErrorContains(t, err, `no resource "tpu"`)
	_, err = quota.NewFormat(pool, "provider", nil, []string{"cpu"})
	require.ErrorContains(t, err, "--zero-resources takes names such as")
}

func TestKubernetesAdmitsWhateverIsWritten(t *testing.T) {
	known := rapid.SampledFrom([]string{"cpu", "memory", "gpu", "pods", "storage", "ephemeral-storage", "hugepages-2Mi", "amd.com/gpu"})
	rapid.Check(t, func(t *rapid.T) {
		pool := types.Pool{Name: rapid.StringMatching(`[a-z0-9]([a-z0-9-]{0,30}[a-z0-9])?|true|null|1e3`).Draw(t, "pool")}
		for _, name := range rapid.SliceOfNDistinct(known, 1, 5, rapid.ID).Draw(t, "resources") {
			pool.Resources = append(pool.Resources, types.Resource{Name: name, Decimals: rapid.Uint32Range(0, 9).Draw(t, "decimals")})
		}
		pool.Resources = append(pool.Resources, types.Resource{Name: rapid.StringMatching(`x[a-zA-Z0-9./_-]{0,61}[a-z]`).Draw(t, "any")})
		format, err := quota.NewFormat(pool, "provider", nil, nil)
		if err != nil {
			format, err = quota.NewFormat(pool, "provider", map[string]string{pool.Resources[len(pool.Resources)-1].Name: quota.LeftOut}, nil)
			require.NoError(t, err)
		}

		// Addresses that differ only at their end must still get a namespace each.
		prefix := rapid.StringMatching(`[a-z@]{1,8}1[a-z0-9]{30,55}`).Draw(t, "address")
		task := rapid.SliceOfN(rapid.Uint64Range(0, types.MaxOfferAmount), len(pool.Resources), len(pool.Resources)).Draw(t, "task")
		old, err := format.Render([]types.BidLease{lease(pool, prefix+"c", 1, task...)}, nil)
		require.NoError(t, err)
		file, err := format.Render([]types.BidLease{lease(pool, prefix+"a", types.MaxPoolOffers, task...)}, old.Text)
		require.NoError(t, err)
		require.Len(t, admit(t, file.Text), 2)
	})
}
