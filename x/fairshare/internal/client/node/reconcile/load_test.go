package reconcile_test

import (
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/reconcile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func newLoader(notices *[]string) reconcile.Loader {
	return reconcile.Loader{
		Params: types.DefaultParams(), Account: "me", Notify: func(notice string) { *notices = append(*notices, notice) },
		Pool: types.Pool{
			Name: "lab", Denom: "uweight", Weighting: types.WEIGHTING_AUCTION, WeightUnit: math.OneInt(),
			Resources: []types.Resource{{Name: "gpu"}},
			Settings:  types.PoolSettings{RoundDuration: time.Hour, Hardware: &types.Hardware{LabelKeys: []string{"model", "site"}}},
		},
	}
}

func reader(text string) listfile.Reader {
	return listfile.Reader{Stdin: strings.NewReader(text), Resources: []string{"gpu"}, LabelKeys: []string{"model", "site"}, Notify: func(string) {}}
}

func TestAnOfferKeepsWhatTheFileIsSilentOn(t *testing.T) {
	standing := []types.Offer{{
		Name: "a", Capacity: []types.Amount{{Resource: "gpu", Amount: 8}}, Labels: []types.Label{{Key: "model", Value: "h100"}},
		Floor: []types.Price{{Resource: "gpu", Price: math.LegacyNewDec(50)}},
	}}
	for _, c := range []struct {
		file, site, want string
	}{
		{"name,gpu\na,8", "", "unchanged model=h100 gpu=50uweight"},
		{"name,gpu,model,floor\na,8,h100,gpu=50", "", "unchanged model=h100 gpu=50uweight"},
		{"name,gpu,model\na,8,t4", "", "updated model=t4 gpu=50uweight"},
		{"name,gpu,floor\na,8,gpu=0", "", "updated model=h100 "},
		{"name,gpu,floor\na,8,", "", "updated model=h100 "},
		{"name,gpu\na,8", "north", "updated model=h100,site=north gpu=50uweight"},
		{"name,gpu,site\na,8,south", "north", "updated site=south gpu=50uweight"},
	} {
		loader := newLoader(new([]string))
		if c.site != "" {
			loader.Labels = []types.Label{{Key: "site", Value: c.site}}
		}
		file, err := reader(c.file).Offers("-")
		require.NoError(t, err)
		plan, err := loader.Offers(file, standing)
		require.NoError(t, err)
		step := plan.Steps[0]
		require.Equal(t, c.want, string(step.Action)+" "+step.Labels+" "+step.Floor, c.file)
	}
}

func TestNoticesAreCountedByTopic(t *testing.T) {
	var notices []string
	loader := newLoader(&notices)
	loader.Supply = new(review.NewSupply(loader.Pool, []types.Offer{{Capacity: []types.Amount{{Resource: "gpu", Amount: 2}}}}))
	file, err := reader("name,gpu,weight,deposit\na,1,10,100\nb,3,10,100\nc,3.5,20,100\nd,4.5,10,100").Bids("-")
	require.NoError(t, err)
	plan, err := loader.Bids(file, nil, reconcile.Funding{})
	require.NoError(t, err)
	require.Len(t, notices, 2)
	require.Regexp(t, `line 3: the task gpu=3 is larger than any machine.* \(and likewise 2 more lines\)$`, notices[0])
	require.Regexp(t, `line 4: gpu=3.5 is rounded up.* \(and likewise 1 more line\)$`, notices[1])
	require.Equal(t, []string{
		"In pool lab: place 4 bids.",
		"The file's bids together pay at most 50uweight for each round of 1h.",
		"The first to run out could be c, with 100uweight, which lasts at least 5 rounds (5h).",
		"You deposit 400uweight.",
		"You pay bonds of 400000stake, which come back when the bids go.",
	}, plan.Words(loader.Pool, "bid"))
}
