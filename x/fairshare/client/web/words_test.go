package web_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type sample struct {
	Name     string         `json:"name"`
	Decimals uint32         `json:"decimals"`
	Stored   uint64         `json:"stored,string"`
	Dec      math.LegacyDec `json:"dec"`
	Limit    string         `json:"limit"`
	Reason   string         `json:"reason"`
	Offer    bool           `json:"offer"`
	Operator string         `json:"operator"`
	Values   []string       `json:"values"`
	// Money is a deposit, a spend and a charge.
	Money [3]int64 `json:"money"`
}

type wording struct{ Amount, Price, Entitlement, Limit, Percent, Removal, Selector, RoundsLeft string }

// The dashboard and the command line each have their own code to write amounts, limits and warnings.
func TestWordsAgreeWithTheCommandLine(t *testing.T) {
	if _, err := exec.LookPath("node"); err != nil {
		nodetest.SkipOrFail(t, "needs Node.js")
	}
	names := []string{"cpu", "memory", "nvidia.com/gpu", "ephemeral-storage", "hugepages-2Mi", "example.com/VRAM", "diskette"}
	random := rand.New(rand.NewPCG(1, 2))
	number := func() uint64 {
		units := []uint64{1, 1e3, 1e6, 1e9, 1e12, 1 << 10, 1 << 20, 1 << 28, 1 << 30, 1 << 40}
		return random.Uint64() >> random.IntN(65) * units[random.IntN(len(units))]
	}
	samples, want := make([]sample, 5000), make([]wording, 5000)
	for i := range samples {
		limit := types.Limit(1 + i%(len(types.Limit_name)-1))
		reason, operator := types.Removal(1+i%(len(types.Removal_name)-1)), types.Operator(1+i%(len(types.Operator_name)-1))
		s := sample{
			Name:     names[i%len(names)],
			Decimals: []uint32{0, 0, 3, 9}[random.IntN(4)],
			Stored:   number(),
			Dec:      math.LegacyNewDecFromIntWithPrec(math.NewIntFromUint64(number()), random.Int64N(math.LegacyPrecision+1)),
			Limit:    limit.String(),
			Reason:   reason.String(),
			Offer:    random.IntN(2) == 0,
			Operator: operator.String(),
			Values:   names[:1+random.IntN(3)],
			Money:    [3]int64{random.Int64N(100), random.Int64N(20), random.Int64N(20)},
		}
		pool := types.Pool{Resources: []types.Resource{{Name: s.Name, Decimals: s.Decimals}}}
		samples[i], want[i] = s, wording{
			Amount:      view.Resource(pool, s.Name).Human(s.Stored),
			Price:       view.Price(pool, s.Name, s.Dec),
			Entitlement: view.Entitlement(s.Dec),
			Limit:       view.Limit(types.Allocation{Limit: limit, LimitResource: s.Name, LimitGroup: "physics"}),
			Percent:     view.Percent(s.Dec),
			Removal:     view.Removal(types.Departure{Reason: reason, Offer: s.Offer}),
			Selector:    view.Selector([]types.Requirement{{Key: s.Name, Operator: operator, Values: s.Values}}),
		}
		if left, ends := types.RoundsLeft(math.NewInt(s.Money[0]), math.NewInt(s.Money[1]), math.NewInt(s.Money[2])); ends && left <= types.LowDepositRounds {
			want[i].RoundsLeft = strconv.FormatUint(left, 10)
		}
	}

	input, err := json.Marshal(samples)
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), "node", "testdata/words.mjs")
	cmd.Stdin = bytes.NewReader(input)
	var got []wording
	require.NoError(t, json.Unmarshal([]byte(nodetest.MustRun(t, cmd)), &got))
	require.Len(t, got, len(want))
	for i := range want {
		require.Equal(t, want[i], got[i], "%+v", samples[i])
	}
}
