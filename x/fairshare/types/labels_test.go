package types_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/selection"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestMatchesMeansWhatKubernetesDoes(t *testing.T) {
	for operator, theirs := range map[types.Operator]selection.Operator{
		types.OPERATOR_IN: selection.In, types.OPERATOR_NOT_IN: selection.NotIn,
		types.OPERATOR_EXISTS: selection.Exists, types.OPERATOR_DOES_NOT_EXIST: selection.DoesNotExist,
	} {
		for _, values := range [][]string{{"a100"}, {"h100", ""}} {
			if operator > types.OPERATOR_NOT_IN {
				values = nil
			}
			requirement, err := labels.NewRequirement("model", theirs, values)
			require.NoError(t, err)
			for _, label := range []types.Label{{Key: "model", Value: "a100"}, {Key: "model", Value: "h100"}, {Key: "model"}, {Key: "site", Value: "a100"}} {
				got := types.Matches([]types.Requirement{{Key: "model", Operator: operator, Values: values}}, []types.Label{label})
				require.Equal(t, requirement.Matches(labels.Set{label.Key: label.Value}), got, "%s on %v", requirement, label)
			}
		}
	}
}
