package quantity_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

var (
	cpu    = quantity.Resource{Name: "cpu", Decimals: 3}
	gpu    = quantity.Resource{Name: "nvidia.com/gpu"}
	memory = quantity.Resource{Name: "memory"}
	fine   = quantity.Resource{Name: "fine", Decimals: 9}
)

func TestRoundingGoesToTheSafeSide(t *testing.T) {
	for _, c := range []struct {
		resource quantity.Resource
		text     string
		down, up uint64
	}{
		{cpu, "500m", 500, 500},
		{cpu, " 1.5 ", 1500, 1500},
		{cpu, "+.5", 500, 500},
		{cpu, "010", 10_000, 10_000},
		{cpu, "010.0", 10_000, 10_000},
		{cpu, "2e3", 2_000_000, 2_000_000},
		{cpu, "0.0005", 0, 1},
		{gpu, "500m", 0, 1},
		{gpu, "0.99999999999", 0, 1}, // Kubernetes alone would make this 1
		{fine, "1e-40", 0, 1},
		{memory, "16Gi", 16 << 30, 16 << 30},
		{memory, "1.1Gi", 1181116006, 1181116007},
		{memory, "1181116006400m", 1181116006, 1181116007},
		{memory, "9223372036854775807", math.MaxInt64, math.MaxInt64},
	} {
		q, err := quantity.Parse(c.text)
		require.NoError(t, err, c.text)
		down, downNotice, err := c.resource.RoundDown(q, math.MaxInt64)
		require.NoError(t, err, c.text)
		up, upNotice, err := c.resource.RoundUp(q, math.MaxInt64)
		require.NoError(t, err, c.text)
		require.Equal(t, []uint64{c.down, c.up}, []uint64{down, up}, c.text)
		require.Equal(t, c.down != c.up, strings.Contains(downNotice, "rounded down"), c.text)
		require.Equal(t, c.down != c.up, strings.Contains(upNotice, "rounded up"), c.text)
	}
}

func TestRefusalsSayWhatToWrite(t *testing.T) {
	for _, c := range []struct {
		resource   quantity.Resource
		text, hint string
	}{
		{memory, "500m", "did you mean 500Mi or 500M"},
		{memory, "16000m", "did you mean 16000Mi"},
		{cpu, "500M", "500m for thousandths"},
		{gpu, "4Gi", "write 4,"},
		{cpu, "1E", "at most 9223372036854775.807 (the suffix E means 10^18)"},
		{memory, "8Ei", "too large"}, // Kubernetes alone would clamp this to the limit
		{memory, "9223372036854775807.5", "too large"},
		{memory, "16GB", "write 16Gi (powers of 1024) or 16G"},
		{memory, "16 gib", "write 16Gi"},
		{memory, "4K", "or 4k"},
		{cpu, "1,5", "use a point"},
		{cpu, "-1", "negative"},
		{cpu, "1e-999999999", "exponent"},
		{cpu, "1e4294967296", "exponent"}, // wraps to 1e0 in Kubernetes
		{cpu, "1e99999999999999999999", "exponent"},
		{cpu, strings.Repeat("9", 65), "too long"},
		{memory, "Gi", "such as"},
		{cpu, ".", "such as"},
		{cpu, "", "such as"},
		{cpu, "0x10", "such as"},
		{cpu, "1/2", "such as"},
		{cpu, "1e+-2", "such as"},
	} {
		q, err := quantity.Parse(c.text)
		if err == nil {
			_, _, err = c.resource.RoundUp(q, math.MaxInt64)
		}
		require.ErrorContains(t, err, c.hint, c.text)
	}
}

func TestFormat(t *testing.T) {
	for _, c := range []struct {
		resource     quantity.Resource
		stored       uint64
		exact, human string
	}{
		{cpu, 0, "0", "0"},
		{cpu, 1050, "1.05", "1.05"},
		{cpu, 1_024_000, "1024", "1024"},
		{memory, 18, "18", "18"},
		{memory, 16 << 30, "16Gi", "16Gi"},
		{memory, 1536 << 20, "1536Mi", "1.5Gi"},
		{memory, 500e6, "500M", "500M"},
		{memory, 16374584 << 10, "16374584Ki", "~15.62Gi"},
	} {
		require.Equal(t, c.exact, c.resource.Format(c.stored))
		require.Equal(t, c.human, c.resource.Human(c.stored))
	}
}

func TestFormatReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		r := []quantity.Resource{cpu, gpu, memory, fine}[random.IntN(4)]
		stored := random.Uint64() >> random.IntN(64) << random.IntN(40)
		q, err := quantity.Parse(r.Format(stored))
		require.NoError(t, err)
		got, notice, err := r.RoundDown(q, math.MaxUint64)
		require.NoError(t, err)
		require.Empty(t, notice)
		require.Equal(t, stored, got)
	}
}

func TestDecimals(t *testing.T) {
	for text, want := range map[string]uint32{"4": 0, "1.5Gi": 0, "2000m": 0, "500m": 1, "0.125": 3, "1e-12": 9} {
		q, err := quantity.Parse(text)
		require.NoError(t, err)
		require.Equal(t, want, q.Decimals(), text)
	}
}

func TestSplitList(t *testing.T) {
	entries, err := quantity.SplitList("cpu=4, memory = 16Gi")
	require.NoError(t, err)
	require.Equal(t, []quantity.Entry{{Resource: "cpu", Value: "4"}, {Resource: "memory", Value: "16Gi"}}, entries)
	for list, want := range map[string]string{"": "RESOURCE=VALUE", "cpu=1,5": `"5" in`, "cpu=1,cpu=2": "twice"} {
		_, err := quantity.SplitList(list)
		require.ErrorContains(t, err, want)
	}
}

// Whatever Parse accepts, Kubernetes reads as the same value, up to its own rounding and clamping.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"500m", "1.5Gi", "1e-12", "8Ei", "+.5k", "1.", "1E", "1E3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		q, err := quantity.Parse(text)
		if err != nil || q.Rat().Cmp(big.NewRat(math.MaxInt64, 1)) > 0 {
			return
		}
		theirs := resource.MustParse(q.String())
		excess, ok := new(big.Rat).SetString(theirs.AsDec().String())
		require.True(t, ok)
		excess.Sub(excess, q.Rat())
		require.True(t, excess.Sign() >= 0 && excess.Cmp(big.NewRat(1, 1e9)) < 0, "%q differs by %s", text, excess)
	})
}
