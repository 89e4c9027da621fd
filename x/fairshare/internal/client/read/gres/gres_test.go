package gres

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]struct {
		items []Item
		whole bool
	}{
		"":                                  {nil, true},
		"(null)":                            {nil, true},
		"N/A":                               {nil, true},
		"GPU:A100:4(S:0,2),shard:1K":        {[]Item{{"gpu", "A100", 4, false}, {"shard", "", 1024, false}}, true},
		"bw:lustre:no_consume:4G":           {[]Item{{"bw", "lustre", 4 << 30, true}}, true},
		"gpu:3090:2,gpu:nvidia_a100":        {[]Item{{"gpu", "3090", 2, false}}, false},
		"bw:999999999999T,gpu:no_consume:1": {[]Item{{"gpu", "", 1, true}}, false},
	} {
		items, whole := Parse(text)
		require.Equal(t, want.items, items, text)
		require.Equal(t, want.whole, whole, text)
	}
}
