package table_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/table"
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
