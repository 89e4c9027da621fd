package listfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
)

// numbered repeats a text, with the number of each copy in place of "@".
func numbered(text string, copies int) string {
	var all strings.Builder
	for i := range copies {
		all.WriteString(strings.ReplaceAll(text, "@", strconv.Itoa(i)))
	}
	return all.String()
}

// aliases returns YAML in which each of so many levels names the one before it ten times.
func aliases(levels int, level string) string {
	text := "a0: &a0 {k: x}\n"
	for i := 1; i <= levels; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d "+level+"\n", i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	return text
}

func requireShortRefusal(t *testing.T, err error, want string) {
	t.Helper()
	require.Error(t, err)
	require.Less(t, len(err.Error()), 3000)
	require.ErrorContains(t, err, want)
}

func TestOversizedFilesGetAShortRefusal(t *testing.T) {
	long, repeat := strings.Repeat("9", bound.CellBytes+1), strings.Repeat
	const node = `{"metadata": {"name": "n@"}, "status": {"allocatable": {"cpu": 1, "example.com/d@": 1}}},`
	for _, c := range []struct{ name, text, want string }{
		{"YAML, one flat list", repeat("- 1\n", 3_000_000), "has about 3000000 values, and YAML has at most 1500000; use JSON or CSV"},
		{"YAML, one line", "offers: [" + repeat("1,", 3_000_000) + "]", "has about 3000002 values"},
		{"YAML, comments", repeat("- 1 ## a\n", 1_000_000), "has about 2000000 values"},
		{"YAML, empty documents", repeat("---\n", 3_000_000), "has about 3000000 values"},
		{"YAML, aliases of aliases", aliases(11, "[%s]"), "line 8: with its aliases written out, the file has more than 5000000 values; use fewer aliases"},
		{"YAML, merges of merges", aliases(11, "{<<: [%s]}"), "with its aliases written out, the file has more than 5000000 values"},
		{
			"YAML, a long label aliased", "- {name: a, cpu: 1, labels: &l " + repeat("x", 4<<20) + "}\n" + numbered("- {name: n@, cpu: 1, labels: *l}\n", 10_000),
			"line 16: with its aliases written out, the file has more than 64 MiB",
		},
		{"YAML, a long key aliased", "- &a {? " + repeat("x", 4<<20) + " : 1}\n" + repeat("- *a\n", 100), "more than 64 MiB"},
		{"YAML, nested", repeat("- ", 1000) + "x", "line 1: values are nested more than 64 deep"},
		{"YAML, a long anchor", "- *" + long, "is not YAML: unknown anchor '999"},
		{"YAML, many offers", repeat("- a\n", 60_000), "has at least 60000 offers, and the limit is 50000; give fewer"},

		{"JSON, one flat list", "[" + repeat("{},", 60_000) + "{}]", "line 1: there are 60001 entries, and the limit is 50000"},
		{"JSON, one wide object", "{" + repeat(`"k": 1,`, bound.Width) + `"k": 1}`, "there are 1000001 values, and the limit is 1000000"},
		{"JSON Lines", repeat("{}\n", 60_000), "has 60000 documents, and the limit is 50000"},
		{"JSON, many values", `{"notes": [` + repeat("1,", 6_000_000), "has 6000000 values, and the limit is 5000000; split it, or use CSV"},
		{"JSON, a long string", "[\n\"" + repeat("x", 2<<20), `line 2: the value that begins "\"xxxxxxxxxxxxxxxxxxx" takes 2097154 bytes, and the limit is 1048576`},
		{"JSON, a long number", `[{"name": "a", "cpu": ` + long + "}]", `cpu: the text that begins "99999999999999999999" has 4097 bytes, and the limit is 4096`},
		{"JSON, a long key", `[{"name": "a", "` + long + `": 1}]`, "has 4097 bytes"},
		{"JSON, a long list of amounts", `[{"name": "a", "capacity": "` + long + `"}]`, "capacity: the text that begins"},
		{"JSON, another key in each row", numbered(`{"name": "n@", "cpu": 1, "k@": "x"}`+"\n", 30_000), `line 999: "k998" is one more than the 1000 different`},
		{"JSON, another resource in each row", numbered(`{"name": "n@", "capacity": {"k@": 1}}`, 30_000), "is one more than the 1000 different"},
		{"Kubernetes, many nodes", `{"items": [` + repeat("{},", 60_000) + "{}]}", "there are 60001 items, and the limit is 50000"},
		{"Kubernetes, another device on each node", "[" + numbered(node, 2000) + "{}]", "is one more than the 1000 different"},

		{"CSV, large", "name,cpu\n" + repeat("#", bound.TextBytes), "has 65 MiB, and all but JSON have at most 64 MiB"},
		{"CSV, empty lines", "name,cpu\n" + repeat("\n", bound.Lines), "has 4000001 lines, and the limit is 4000000"},
		{"CSV, many rows", "name,cpu\n" + repeat("a,x\n", 60_000), "has at least 60000 offers, and the limit is 50000"},
		{"CSV, many cells", "name,cpu\n" + repeat(repeat("1,", 999)+"1\n", 10_001), "has 10001002 cells that are not empty, and the limit is 10000000"},
		{"CSV, a long header", "name" + numbered(",c@", 20_000) + "\n", "line 1: the line has 128895 bytes, and the limit is 65536"},
		{"CSV, many columns", "name" + numbered(",c@", 2000) + "\n", `"c999" is one more than the 1000 different columns`},
		{"CSV, one row on many lines", "name,cpu\n\"" + repeat("\n\",,,,,,\"", 200_000), "line 2: the row's quotes run on for more than 1048576 bytes"},
		{"CSV, many resources", "name" + numbered(",c@", 17) + "\na" + repeat(",1", 17), `"a" names 17 resources, and a pool has at most 16`},
		{"CSV, many floors", "name,cpu,floor\na,1,\"cpu=1" + numbered(",c@=1", 99) + `"`, "names 100 resources"},
		{"CSV, many labels", "name,cpu,labels\na,1,k=v" + numbered(";k@=v", 99), "has 100 labels, and a pool has at most 4 keys"},
		{"CSV, many columns at fault", "name" + numbered(",c @", 900) + "\na" + repeat(",1", 900), "and 890 more"},
		{"CSV, every row at fault", "name,cpu\n" + repeat("a,x\n", 1000), "and 90 more\nstandard input, line 102: the file is not checked from here on"},
		{"CSV, an exponent", "name,cpu\na,1e999999999\n", "use an exponent from -40 to 40"},

		{"sinfo, large ranges", sinfoHeader + repeat("n[1-60000]|1|2||idle\n", 5000), `line 2: "n50001" is one more than the 50000 nodes`},
		{"sinfo, repeated ranges", sinfoHeader + repeat("n[1-1000]|1|2||idle\n", 5000), `line 501: with "n[1-1000]" the file lists nodes 500500 times`},
		{"sinfo, ranges that multiply", sinfoHeader + "n[1-1000][1-1000][1-1000]|1|2||idle\n", "and the limit is 500000; list each node once"},
		{"sinfo, many rows", sinfoHeader + repeat("n|1|2||idle\n", 600_000), "has 600000 rows, and the limit is 500000"},
		{"sinfo, a long row", sinfoHeader + repeat("|a", 1<<16), "line 2: the line has 131072 bytes"},
		{"sinfo, much GRES", sinfoHeader + "n|1|2|gpu:1" + numbered(",g@:1", 99) + "|idle\n", "has 100 items, and the limit is 64"},
		{"scontrol, a long state", "NodeName=n CPUTot=1 RealMemory=2 State=" + long, "has 4097 bytes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, _ := reader(c.text, nil)
			_, err := r.Offers("-")
			requireShortRefusal(t, err, c.want)
		})
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadingStopsAtTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.csv")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	require.NoError(t, os.Truncate(path, bound.Bytes+1))
	_, err := listfile.Reader{}.Offers(path)
	require.ErrorContains(t, err, "of 257 MiB, is larger than 256 MiB")

	_, err = listfile.Reader{Stdin: endless{}}.Offers("-")
	require.EqualError(t, err, "standard input is larger than 256 MiB; split it")
}

func TestAFullPoolIsRead(t *testing.T) {
	bids := "name,cpu\n" + numbered("b@,1\n", bound.Bids)
	r, _ := reader(bids, resources)
	list, err := r.Bids("-")
	require.NoError(t, err)
	require.Len(t, list, 100_000)

	r, _ = reader(bids+"last,1\n", resources)
	_, err = r.Bids("-")
	require.ErrorContains(t, err, "has at least 100001 bids, and the limit is 100000")

	r, _ = reader(bids+"last,1\n", resources)
	r.Owners = true
	_, err = r.Bids("-")
	require.NoError(t, err, "the simulator takes more")

	r, _ = reader(sinfoHeader+strings.Repeat("n[1-16384]|1|2||idle\n", 20), resources)
	offers, err := r.Offers("-")
	require.NoError(t, err)
	require.Len(t, offers, 16_384)
}

func TestNoticesOfOneSortAreCounted(t *testing.T) {
	r, notices := reader(sinfoHeader+"n[1-5000]|1|2||down\nup|1|2|shard:1|idle\n", resources)
	_, err := r.Offers("-")
	require.NoError(t, err)
	require.Len(t, *notices, bound.Notices+2)
	require.Contains(t, (*notices)[bound.Notices], `"shard" is left out`)
	require.Equal(t, `node "n101" is left out: its state is "down" (and likewise 4899 more)`, (*notices)[bound.Notices+1])
}

func TestOversizedFilesOfUsers(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{aliases(11, "[%s]"), "more than 5000000 values"},
		{strings.Repeat("alice: [ann]\n", 50_000), `users.yaml, line 2: tenant "alice" is already defined on line 1`},
		{numbered("t@:\n", 200_000), "has 200000 tenants, and the limit is 100000"},
		{"alice:\n" + strings.Repeat("  ann: 1\n", 50_000), `tenant "alice" has no list of names`},
		{"alice: " + strings.Repeat("a ", bound.Users+1), "more than 1000000 users"},
		{"alice: &a [" + numbered("u@,", 2000) + "]\n" + numbered("t@: *a\n", 1000), `of tenant "t499" the file has more than 1000000 users`},
		{utf16(t, unicode.LittleEndian, unicode.UseBOM, strings.Repeat("- 1\n", 3_000_000)), "has about 3000000 values"},
	} {
		_, err := listfile.Users("users.yaml", c.text)
		requireShortRefusal(t, err, c.want)
	}
}
