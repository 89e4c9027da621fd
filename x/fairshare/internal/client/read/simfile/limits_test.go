package simfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOversizedProblemsGetAShortRefusal(t *testing.T) {
	list := func(key, entry string, entries int) string {
		return fmt.Sprintf(`{"capacity": {"cpu": 1}, %q: [%s%s]}`, key, strings.Repeat(entry+",", entries-1), entry)
	}
	name := strings.Repeat("x", 4000)
	for _, c := range []struct{ file, want string }{
		{list("claims", "{}", 20_000_000), "line 1: there are 20000000 claims, and the limit is 1000000; give fewer"},
		{list("claims", "{}", 900_000), "have 900000 entries, and its 2700037 bytes can fill in at most 225003; remove those that are empty"},
		{list("claims", list("leases", "0", 1000), 1000), "have 1001000 entries"},
		{list("offers", "{}", 16_385), "there are 16385 offers, and the limit is 16384"},
		{list("labels", `"k"`, 30_000), "there are 30000 labels"},
		{list("claims", `{"weight": `+strings.Repeat("9", 5_000_000)+"}", 1), "takes 5000001 bytes, and the limit is 4096"},
		{strings.Repeat(`{"claims": `, 1000), "nested more than 64 deep"},
		{`{"capacity": {"cpu": 1}, "claims": [], "labels": [` + strings.Repeat(`"`+name+`",`, 999) + `"k"]}`, "there are 1000 label keys"},
		{`{"capacity": {"` + name + `": 1}, "claims": [{"id": "a", "task": {"cpu": 1}}]}`, "xxx, or give it a capacity"},
	} {
		_, err := Read(from(c.file), "-", Settings{})
		require.ErrorContains(t, err, c.want)
		require.Less(t, len(err.Error()), 1100, c.want)
	}

	p := mustRead(t, `{"capacity": {"cpu": 1}, "claims": []}`)
	require.ErrorContains(t, p.Resume(from(list("claims", "{}", 5_000_000)), "-"), "there are 5000000 claims")
}

func TestOffersThatNoPoolTakesAreRefusedBeforeTheBids(t *testing.T) {
	for _, c := range []struct {
		row  string
		rows int
		want string
	}{
		{`{"name": "n%[1]d", "k%[1]d": 1}`, 30_000, "one more than the 1000 different columns or keys"},
		{`{"name": "n%[1]d", "k%[1]d": 1}`, 900, "there are 900 resources; give 1 to 16"},
		{`{"name": "n%[1]d", "cpu": 1, "labels": "k%[1]d=v"}`, 900, "there are 900 label keys"},
		{`{"name": "n%d", "cpu": 1}`, 16_385, "has 16385 offers, and a pool has at most 16384"},
	} {
		var offers []byte
		for i := range c.rows {
			offers = fmt.Appendf(offers, c.row, i)
		}
		path := filepath.Join(t.TempDir(), "offers.json")
		require.NoError(t, os.WriteFile(path, offers, 0o600))
		_, err := ReadLists(from("name,gpu\na,1\n"), path, "-", Settings{})
		require.ErrorContains(t, err, c.want)
		require.Less(t, len(err.Error()), 500)
	}
}
