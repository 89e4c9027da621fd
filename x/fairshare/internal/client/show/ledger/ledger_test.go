package ledger_test

import (
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/ledger"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var roster = view.Roster{
	Pool: types.Pool{Name: "lab", Denom: "uweight", Resources: []types.Resource{{Name: "memory"}, {Name: "gpu", Decimals: 3}}},
	Keys: map[string]string{"a": "alice"},
}

func january(day int) time.Time { return time.Date(2026, 1, day, 0, 0, 0, 0, time.UTC) }

// used is half a GPU and 2Gi for so many hours, at one token an hour.
func used(day int, owner, group string, hours int64) types.Usage {
	ms := math.NewInt(hours * time.Hour.Milliseconds())
	return types.Usage{
		Day: january(day), Owner: owner, Group: group, Charged: sdk.NewInt64Coin("uweight", hours),
		Leased: []types.ResourceTime{{Resource: "memory", Amount: ms.MulRaw(2 << 30)}, {Resource: "gpu", Amount: ms.MulRaw(500)}},
	}
}

func TestUsageAddsUpByPeriodMemberAndGroup(t *testing.T) {
	reply := types.QueryUsageResponse{KeptFrom: january(20), Usage: []types.Usage{
		used(30, "a", "physics", 1), used(31, "a", "physics", 2), used(31, "b", "science", 8), used(33, "a", "", 20),
	}}
	groups := []types.Group{{Name: "physics", Parent: "science"}, {Name: "science"}}
	usage := ledger.SumUsage(roster, groups, ledger.Span{From: "2025-12-01", Period: ledger.Month}, reply)
	require.Equal(t, [][]string{
		{"from", "to", "type", "address", "name", "group", "memory_gi_hours", "gpu_hours", "charged", "denom"},
		{"2026-01-20", "2026-01-31", "member", "b", "", "science", "16", "4", "8", "uweight"},
		{"2026-01-20", "2026-01-31", "member", "a", "alice", "physics", "6", "1.5", "3", "uweight"},
		{"2026-02-01", "2026-02-02", "member", "a", "alice", "", "40", "10", "20", "uweight"},
		{"2026-01-20", "2026-01-31", "group", "", "physics", "science", "6", "1.5", "3", "uweight"},
		{"2026-01-20", "2026-01-31", "group", "", "science", "", "22", "5.5", "11", "uweight"},
	}, usage.Records())
	require.Equal(t, "31uweight", usage.Total.Amount.String())
	require.Equal(t, map[string]string{"memory": "62", "gpu": "15.5"}, usage.Total.Hours)

	require.Len(t, ledger.SumUsage(roster, nil, ledger.Span{Period: ledger.Day}, reply).Members, 4)
	require.Equal(t, "0uweight", ledger.SumUsage(roster, nil, ledger.Span{Period: ledger.All}, types.QueryUsageResponse{}).Total.Amount.String())
}

func TestABadSpanNamesItsFlag(t *testing.T) {
	for span, want := range map[ledger.Span]string{
		{From: "yesterday", Period: ledger.All}:                    `--from is "yesterday"; give a day such as`,
		{To: "2026-02-30", Period: ledger.All}:                     `--to is "2026-02-30"`,
		{From: "2026-02-02", To: "2026-02-01", Period: ledger.All}: "--from 2026-02-02 is after --to 2026-02-01",
		{Period: "week"}: "use day, month or all",
	} {
		require.ErrorContains(t, span.Validate(), want)
	}
}
