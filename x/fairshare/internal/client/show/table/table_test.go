package table_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
)

func written(t *testing.T, tab *table.Table) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, tab.Write(&out))
	return out.String()
}

func TestNumbersAlignRightAndWideLettersCountTwice(t *testing.T) {
	tab := table.New("NAME", "MEMORY", "LIMIT")
	tab.Row("train", "~1.5Gi", "cap")
	tab.Row("研究室", "8", "")
	require.Equal(t, ""+
		"NAME    MEMORY  LIMIT\n"+
		"train   ~1.5Gi  cap\n"+
		"研究室       8  -\n", written(t, tab))
}

func TestCellsStayText(t *testing.T) {
	tab := table.New()
	tab.Row("name", "a\x1b[2J\nb\t\u202e\u009b\xff")
	require.Equal(t, `name  a\x1b[2J\nb\t\u202e\u009b\ufffd`+"\n", written(t, tab))
}

func TestLaterWritesKeepTheColumns(t *testing.T) {
	tab := table.New("ROUND", "NOTE")
	tab.Row("9", "first")
	require.Equal(t, "ROUND  NOTE\n    9  first\n", written(t, tab))
	tab.Row("10", "next")
	require.Equal(t, "   10  next\n", written(t, tab))
}

func TestAnOptionalColumnNeedsAValue(t *testing.T) {
	tab := table.New("FLOOR", "OFFER", "FLOOR", "LABELS").Optional("FLOOR", "LABELS")
	tab.Row("", "a", "", "")
	tab.Row("", "b", "", "model=h100")
	require.Equal(t, "FLOOR  OFFER  LABELS\n-      a      -\n-      b      model=h100\n", written(t, tab))
}

func TestCSVHoldsNoFormulas(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-x": "'-x", "@SUM(A1)": "'@SUM(A1)", "＝1": "'＝1", "a; =1": "a;' =1", "\t=1": `\t=1`, "\r=1": `\r=1`,
		"a;=1": "a;'=1", `a,"b"`: `"a,""b"""`, "gpu-1": "gpu-1", "12.5": "12.5", "": "",
	} {
		var out strings.Builder
		require.NoError(t, table.WriteCSV(&out, [][]string{{"x", cell}}))
		require.Equal(t, "x,"+want+"\n", out.String())
	}
}
