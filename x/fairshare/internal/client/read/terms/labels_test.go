package terms_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestParseSelector(t *testing.T) {
	in := func(key string, values ...string) types.Requirement {
		return types.Requirement{Key: key, Operator: types.OPERATOR_IN, Values: values}
	}
	for text, want := range map[string][]types.Requirement{
		"":                           nil,
		"model=h100":                 {in("model", "h100")},
		"model==h100,model=h100":     {in("model", "h100")},
		"model in (h100, a100,h100)": {in("model", "a100", "h100")},
		"site!=north,model=t4":       {in("model", "t4"), {Key: "site", Operator: types.OPERATOR_NOT_IN, Values: []string{"north"}}},
		"site notin (b,a)":           {{Key: "site", Operator: types.OPERATOR_NOT_IN, Values: []string{"a", "b"}}},
		"site,!model":                {{Key: "model", Operator: types.OPERATOR_DOES_NOT_EXIST}, {Key: "site", Operator: types.OPERATOR_EXISTS}},
	} {
		got, err := terms.ParseSelector(text)
		require.NoError(t, err, text)
		require.Equal(t, want, got, text)
	}
	for text, want := range map[string]string{
		"memory>40":            "labels are not numbers",
		"memory<=40":           "labels are not numbers",
		"model=":               "an empty value for model",
		"model in ()":          "an empty value for model",
		"model in a100":        "is not a selector",
		"model=a100|h100":      "is not a selector",
		"model=a100 \x00,site": "NUL",
	} {
		_, err := terms.ParseSelector(text)
		require.ErrorContains(t, err, want, text)
	}
}

func TestParseLabels(t *testing.T) {
	got, err := terms.ParseLabels("site=north, model = A100-80GB")
	require.NoError(t, err)
	require.Equal(t, []types.Label{{Key: "model", Value: "A100-80GB"}, {Key: "site", Value: "north"}}, got)
	for text, want := range map[string]string{
		"h100": "not KEY=VALUE", "model=": "not KEY=VALUE", "model=RTX 4090": "use up to 63 letters", "model=a,model=b": "given twice",
	} {
		_, err := terms.ParseLabels(text)
		require.ErrorContains(t, err, want, text)
	}
}

func TestLimitsKeepZeroAndFloorsDropIt(t *testing.T) {
	r := reader(types.WEIGHTING_ASSIGNED)
	limit, err := r.Limit("memory=0,cpu=1.5")
	require.NoError(t, err)
	require.Equal(t, []types.Amount{{Resource: "cpu", Amount: 1500}, {Resource: "memory"}}, limit)
	_, err = r.Limit("tpu=0")
	require.ErrorContains(t, err, `no resource "tpu"`)

	floor, err := r.Floor("memory=0,cpu=2uweight")
	require.NoError(t, err)
	require.Len(t, floor, 1)
	require.Equal(t, "2.000000000000000000", floor[0].Price.String())
	_, err = r.Floor("cpu=2stake")
	require.ErrorContains(t, err, `the floor of cpu is "2stake"`)
}
