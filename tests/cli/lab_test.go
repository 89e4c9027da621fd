package cli_test

import (
	"encoding/csv"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// hostileName is a formula to a spreadsheet.
const hostileName = `=HYPERLINK("x")`

func gpus(thousandths uint64) []types.Amount {
	return []types.Amount{{Resource: "gpu", Amount: thousandths}}
}

func onModel(model string) []types.Requirement {
	return []types.Requirement{{Key: "model", Operator: types.OPERATOR_IN, Values: []string{model}}}
}

// unlike creates pool lab with hourly rounds and single GPUs: 4 of model h100 with a floor of 5, and twice 2 of model t4.
func (s served) unlike(weighting types.Weighting, edit func(*types.PoolSettings)) {
	admin := s.provider.String()
	pool := &types.MsgCreatePool{
		Admin: admin, Name: "lab", Denom: "uweight", Weighting: weighting, Resources: []types.Resource{{Name: "gpu", Decimals: 3}},
		Settings: types.PoolSettings{RoundDuration: time.Hour, Hardware: &types.Hardware{LabelKeys: []string{"model"}, Devices: "gpu"}},
	}
	edit(&pool.Settings)
	offer := func(name, model string, count uint64, floor ...types.Price) sdk.Msg {
		return &types.MsgPlaceOffer{
			Provider: admin, Pool: "lab", Name: name, Capacity: gpus(1000 * count), Endpoint: "ssh://" + name,
			Labels: []types.Label{{Key: "model", Value: model}}, Floor: floor,
		}
	}
	s.MustDeliver(s.provider, pool, offer("big", "h100", 4, types.Price{Resource: "gpu", Price: math.LegacyNewDec(5)}),
		offer("old-1", "t4", 2), offer("old-2", "t4", 2))
}

// team is an assigned pool with history. Alice is in physics, which is in science and may hold 3 GPUs. Bob is in no group.
func (s served) team() {
	admin := s.provider.String()
	s.unlike(types.WEIGHTING_ASSIGNED, func(settings *types.PoolSettings) {
		settings.History = &types.History{Turn: 2 * time.Hour, HalfLife: 7 * 24 * time.Hour}
	})
	member := func(account apptest.Account, profile types.Profile) sdk.Msg {
		return &types.MsgSetMember{Admin: admin, Pool: "lab", Member: types.Member{Address: account.String(), Tenant: true, Weight: 1, Profile: &profile}}
	}
	s.MustDeliver(s.provider,
		&types.MsgSetGroup{Admin: admin, Pool: "lab", Group: types.Group{Name: "science", Weight: 3}},
		&types.MsgSetGroup{Admin: admin, Pool: "lab", Group: types.Group{Name: "physics", Weight: 1, Parent: "science", Limit: gpus(3000)}},
		member(s.alice, types.Profile{Name: "Vision group", Group: "physics"}), member(s.bob, types.Profile{Name: hostileName}))
	s.bid(s.alice, "lab", "train", types.BidTerms{Task: gpus(1000), Weight: 1, Spend: tokens(100), Selector: onModel("h100"), MinTasks: 2})
	s.bid(s.bob, "lab", "notebook", types.BidTerms{Task: gpus(500), Weight: 1, Spend: tokens(1), Selector: onModel("t4"), MaxPerOffer: 3})
	s.Block(time.Hour)
}

// shows requires that each query prints its text, with one space between columns.
func (s served) shows(wanted map[string]string) {
	s.t.Helper()
	short := strings.NewReplacer(s.alice.String(), "ALICE", s.bob.String(), "BOB", s.provider.String(), "PROVIDER")
	long := strings.NewReplacer("ALICE", s.alice.String(), "BOB", s.bob.String(), "PROVIDER", s.provider.String())
	for line, want := range wanted {
		require.Regexp(s.t, want, short.Replace(squeezed(s.query(long.Replace(line)))), line)
	}
}

func TestTablesShowGroupsKindsAndCards(t *testing.T) {
	t.Parallel()
	s := serve(t, nil)
	s.team()
	s.shows(map[string]string{
		"pool lab":        `(?s)Devices gpu\nLabels model\n.*Payout hosted\n.*Groups 2\nTurn 2h\nHalf-life 7d\nNext turn 2`,
		"audit lab":       `Recomputed round 1 of pool lab, with the same result\nResult no breach`,
		"groups lab":      `physics 1 science gpu=3\nscience 3 - -\n`,
		"members lab":     `ALICE \(Vision group\) no yes 1 physics\n`,
		"offers lab":      `PROVIDER big 4 - ssh://big model=h100 gpu=5uweight\n`,
		"bids lab":        `ALICE \(Vision group\) train gpu=1 1 100uweight - \w+ - model=h100 2 -\n`,
		"allocations lab": `train gpu=1 3 3 gpu limit of physics 15uweight 1\n`,
		"round lab":       `model=h100 1 gpu 4 3 75% .*\nmodel=t4 2 gpu 4 3 75% `,
		"shares lab": `\nscience/ - 3 75% 37.5% 0% - gpu=3\n ?physics/ - 1 75% 37.5% 0% gpu=3 gpu=3\n ?Vision group ALICE 1 75% 37.5% 0% - gpu=3\n` +
			`=HYPERLINK\S+ BOB 1 25% 37.5% `,
		"allocation lab ALICE train": `(?s)for floors 15uweight\n.*PROVIDER big 3 model=h100 ssh://big\n`,
		"leases lab --owner BOB":     `PROVIDER old-1 BOB \S+ notebook 3 gpu=0.5 model=t4 \d on #0, \d on #1 ssh://old-1\n`,
		"explain lab ALICE train": `(?s)bid train of ALICE \(Vision group\) got 3 tasks.*the limit of group physics on gpu, of which it holds 3 and may hold 3.*` +
			`Meeting the floors of its offers adds 15uweight, which makes 15uweight.*The next turn begins`,
		"explain lab BOB notebook": `holds its --max-per-offer \(3\) already`,
	})
	require.NotContains(t, s.query("leases lab --owner "+s.bob.String()), "train")
}

func TestTablesMarkWhatSitsOutOrRunsLow(t *testing.T) {
	t.Parallel()
	s := serve(t, nil)
	s.team()
	admin, alice := s.provider.String(), s.alice.String()
	s.MustDeliver(s.provider,
		&types.MsgRemoveMember{Admin: admin, Pool: "lab", Address: s.bob.String()},
		&types.MsgRenewOffer{Provider: admin, Pool: "lab", Name: "old-2", ExpiresAt: new(s.Time().Add(90 * time.Minute))})
	s.MustDeliver(s.alice, &types.MsgSetDemand{Owner: alice, Pool: "lab", Name: "train", Demand: &types.Demand{Tasks: 0}}, &types.MsgPlaceBid{
		Owner: alice, Pool: "lab", Name: "short", Deposit: tokens(25), MinRoundDuration: new(time.Hour),
		Terms: types.BidTerms{Task: gpus(1000), Weight: 1, Spend: tokens(10), MaxTasks: 1, Selector: onModel("h100")},
	})
	s.Block(time.Hour)
	s.shows(map[string]string{
		"offers lab":              `old-1 .* -\n.*old-2 .* expires before the next round\n`,
		"bids lab":                `notebook .* sits out: not admitted\n`,
		"bids --owner ALICE":      `lab short .* 20uweight .* low deposit: 3 rounds left\nlab train .* 2 0 -\n`,
		"explain lab ALICE short": `covers 3 more rounds at that charge.*\nThat is about to run out`,
		"explain lab ALICE train": `all the tasks that it wants now`,
	})
	require.Regexp(t, `^Notice: the deposit of bid short of \w+ \(Vision group\) is down to 20uweight, with 3 rounds left; .*\n$`,
		s.run("watch lab --count 1").Stderr)

	for range 6 {
		s.Block(time.Hour)
	}
	const gone = `short left pool lab at \S+, at height \d+, because its deposit ran out; the chain refunded the 5uweight left of its deposit and its bond of 100000stake`
	s.shows(map[string]string{
		"explain lab ALICE short": "^Bid " + gone,
		"departures ALICE":        `lab bid short its deposit ran out 5uweight 100000stake\n`,
		"departures PROVIDER lab": `lab offer old-2 it expired - 100000stake\n`,
	})
	require.Regexp(t, "bid "+gone, s.run("bid lab "+alice+" short").Stderr)
	require.Contains(t, s.run("offer lab "+admin+" old-2").Stderr, "because it expired")

	s.MustDeliver(s.provider, &types.MsgClosePool{Admin: admin, Pool: "lab"})
	for range 3 {
		s.Block(time.Hour)
	}
	s.shows(map[string]string{"explain lab ALICE train": "because the pool closed"})
}

func TestUsageAndStatementAgree(t *testing.T) {
	t.Parallel()
	s := serve(t, nil)
	s.team()
	for range 3 {
		s.Block(time.Hour)
	}
	s.MustDeliver(s.provider, &types.MsgPausePool{Admin: s.provider.String(), Pool: "lab"})
	s.Block(time.Hour)
	s.shows(map[string]string{
		"usage lab":                           `(?s)ALICE \(Vision group\) physics 12.00 60uweight\n.* total - 24.00 60uweight\n.* science - 12.00 60uweight\n`,
		"usage lab --owner BOB -o json":       `"kept_from":"20.*"total":\{[^}]*"hours":\{"gpu":"12"\}`,
		"statement lab PROVIDER --period all": `(?s)PROVIDER big 12.00 60uweight\n.*old-1 6.00 0uweight\n.* total - 24.00 60uweight\n`,
	})

	result := s.run("usage lab --output csv")
	require.Contains(t, result.Stderr, "the chain keeps these accounts back to 20")
	records, err := csv.NewReader(strings.NewReader(result.Stdout)).ReadAll()
	require.NoError(t, err)
	require.Equal(t, []string{"member", s.bob.String(), "'" + hostileName, "", "12", "0", "uweight"}, records[1][2:])
	require.Contains(t, s.run("statement lab --from 2001-01-01").Stderr, "the days from 2001-01-01 until then are left out")
	require.Contains(t, s.run("usage lab --output xml").Stderr, "use text, json or csv")
}
