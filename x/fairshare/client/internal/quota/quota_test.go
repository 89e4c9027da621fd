package quota_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	corev1 "k8s.io/api/core/v1"
	apivalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
	"pgregory.net/rapid"
	"sigs.k8s.io/yaml"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quota"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Without a domain, the API server takes only these as the keys of a quota on compute and storage.
var standardKeys = []corev1.ResourceName{
	corev1.ResourceRequestsCPU, corev1.ResourceRequestsMemory, corev1.ResourceRequestsStorage, corev1.ResourceRequestsEphemeralStorage,
	corev1.ResourceLimitsCPU, corev1.ResourceLimitsMemory, corev1.ResourceLimitsEphemeralStorage, corev1.ResourcePods,
}

// admit decodes a file strictly into Kubernetes' types, applies its rules, and returns each namespace's quota.
func admit(t require.TestingT, file []byte) map[string]map[string]string {
	quotas := map[string]map[string]string{}
	for pair := range slices.Chunk(strings.Split(string(file), "---\n"), 2) {
		var (
			namespace corev1.Namespace
			q         corev1.ResourceQuota
		)
		require.NoError(t, yaml.UnmarshalStrict([]byte(pair[0]), &namespace))
		require.NoError(t, yaml.UnmarshalStrict([]byte(pair[1]), &q))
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
		}
	}
	return quotas
}

var pool = types.Pool{Name: "1234", Resources: []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "memory"}, {Name: "gpu", Decimals: 3}}}

func TestATenantGetsTheSumOfItsLeasesOrZero(t *testing.T) {
	format, err := quota.NewFormat(pool, "provider", nil)
	require.NoError(t, err)
	file, err := format.Write([]types.BidLease{
		{Owner: "alice", Tasks: 3, Task: pool.Amounts([]uint64{1500, 1 << 30, 500})},
		{Owner: "alice", Tasks: 1, Task: pool.Amounts([]uint64{1, 1 << 29, 0})},
		{Owner: "bob", Tasks: 2, Task: pool.Amounts([]uint64{1000, 1, 0})},
	}, []string{"carol", "bob"})
	require.NoError(t, err)
	require.Equal(t, map[string]map[string]string{
		"fs-1234-alice": {"requests.cpu": "4501m", "limits.cpu": "4501m", "requests.memory": "3584Mi", "limits.memory": "3584Mi", "requests.nvidia.com/gpu": "1"},
		"fs-1234-bob":   {"requests.cpu": "2", "limits.cpu": "2", "requests.memory": "2", "limits.memory": "2", "requests.nvidia.com/gpu": "0"},
		"fs-1234-carol": {"requests.cpu": "0", "limits.cpu": "0", "requests.memory": "0", "limits.memory": "0", "requests.nvidia.com/gpu": "0", "pods": "0"},
	}, admit(t, file))

	tenants, err := format.Tenants(file)
	require.NoError(t, err)
	require.Equal(t, []string{"alice", "bob", "carol"}, tenants)

	other, err := quota.NewFormat(pool, "another", nil)
	require.NoError(t, err)
	_, err = other.Tenants(file)
	require.ErrorContains(t, err, "not the quota file of this provider")
}

func TestNamesThatCannotBeEnforcedAreRefused(t *testing.T) {
	for name, want := range map[string]string{
		"cpu": `cpu and gpu are both "cpu"`, "gpu": `cannot hold "gpu"`, "a b/c": "cannot hold", "hugepages-big": "cannot hold",
	} {
		_, err := quota.NewFormat(pool, "provider", map[string]string{"gpu": name})
		require.ErrorContains(t, err, want)
	}
	_, err := quota.NewFormat(pool, "provider", map[string]string{"tpu": "google.com/tpu"})
	require.ErrorContains(t, err, `no resource "tpu"`)
}

func TestKubernetesAdmitsWhateverIsWritten(t *testing.T) {
	known := rapid.SampledFrom([]string{"cpu", "memory", "gpu", "pods", "storage", "ephemeral-storage", "hugepages-2Mi", "amd.com/gpu"})
	rapid.Check(t, func(t *rapid.T) {
		pool := types.Pool{Name: rapid.StringMatching(`[a-z0-9]([a-z0-9-]{0,30}[a-z0-9])?|true|null|1e3`).Draw(t, "pool")}
		for _, name := range rapid.SliceOfNDistinct(known, 1, 5, rapid.ID).Draw(t, "resources") {
			pool.Resources = append(pool.Resources, types.Resource{Name: name, Decimals: rapid.Uint32Range(0, 9).Draw(t, "decimals")})
		}
		pool.Resources = append(pool.Resources, types.Resource{Name: rapid.StringMatching(`x[a-zA-Z0-9./_-]{0,61}[a-z]`).Draw(t, "any")})
		format, err := quota.NewFormat(pool, "provider", nil)
		if err != nil {
			format, err = quota.NewFormat(pool, "provider", map[string]string{pool.Resources[len(pool.Resources)-1].Name: quota.LeftOut})
			require.NoError(t, err)
		}

		// Addresses that differ only at their end must still get a namespace each.
		prefix := rapid.StringMatching(`[a-z@]{1,8}1[a-z0-9]{30,55}`).Draw(t, "address")
		task := rapid.SliceOfN(rapid.Uint64Range(0, types.MaxOfferAmount), len(pool.Resources), len(pool.Resources)).Draw(t, "task")
		file, err := format.Write([]types.BidLease{{Owner: prefix + "a", Tasks: types.MaxPoolOffers, Task: pool.Amounts(task)}}, []string{prefix + "c"})
		require.NoError(t, err)
		require.Len(t, admit(t, file), 2)
	})
}
