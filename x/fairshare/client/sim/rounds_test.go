package sim

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPreviousGoesOnWhereRoundsStopped(t *testing.T) {
	const lab = examples + "lab.json"
	straight := runJSON[result](t, "", "allocate", lab, "--rounds", "12")
	previous := mustRun(t, "", "allocate", lab, "--rounds", "9", "-o", "json")
	for range 2 {
		previous = mustRun(t, previous, "allocate", lab, "--previous", "-", "-o", "json")
	}
	resumed := runJSON[result](t, previous, "allocate", lab, "--previous", "-")

	for i := range straight.Claims {
		require.Equal(t, straight.Claims[i].Leases, resumed.Claims[i].Leases)
	}
	for m := range straight.Members {
		require.NotEmpty(t, straight.Members[m].Past)
		require.Equal(t, straight.Members[m].Past, resumed.Members[m].Past)
	}
	for g := range straight.Groups {
		require.NotEmpty(t, straight.Groups[g].Past)
		require.Equal(t, straight.Groups[g].Past, resumed.Groups[g].Past)
	}
}

func TestPastIsUseThatHalves(t *testing.T) {
	r := runJSON[result](t, `{"half_life": 1, "capacity": {"gpu": 8}, "groups": [{"id": "g"}], "members": [{"id": "m", "group": "g", "past": {"gpu": 4}}],
		"claims": [{"id": "a", "task": {"gpu": 0.5}, "member": "m"}]}`, "allocate", "-", "--rounds", "2")
	require.Equal(t, map[string]string{"gpu": "7"}, r.Members[0].Past, "((4 + 8) / 2 + 8) / 2")
	require.Equal(t, map[string]string{"gpu": "6"}, r.Groups[0].Past)
}

func TestTheLabsGroupsGetTheirPartsOverTime(t *testing.T) {
	r := runJSON[result](t, "", "allocate", examples+"lab.json", "--rounds", "300")
	require.Len(t, r.Groups, 3)
	for _, g := range r.Groups {
		require.InDelta(t, g.Part.MustFloat64(), g.MeanShare.MustFloat64(), 0.03, g.ID)
	}
	for _, c := range r.Claims {
		require.True(t, c.MeanTasks.IsPositive(), c.ID)
	}
}

func TestDrawingOfShares(t *testing.T) {
	const name = `</text><script>&"`
	path := filepath.Join(t.TempDir(), "shares.svg")
	file := strings.ReplaceAll(`{"half_life": 9, "capacity": {"gpu": 1}, "members": [{"id": "NAME"}, {"id": "b"}],
		"claims": [{"id": "x", "task": {"gpu": 1}, "member": "NAME"}, {"id": "y", "task": {"gpu": 1}, "member": "b"}]}`, "NAME", `</text><script>&\"`)
	for rounds, want := range map[string]string{"2": "M0 56V0.0H360.0V56.0H720.0V56Z", "720": "M0 56V0.0H2.0V0.0H4.0"} {
		mustRun(t, file, "allocate", "-", "--rounds", rounds, "--svg", path)
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		var drawing struct {
			Strips []struct {
				Texts []string `xml:"text"`
				Paths []struct {
					D string `xml:"d,attr"`
				} `xml:"path"`
			} `xml:"g"`
		}
		require.NoError(t, xml.Unmarshal(data, &drawing))
		require.Len(t, drawing.Strips, 2)
		require.Equal(t, []string{name, "mean 50.0%"}, drawing.Strips[0].Texts[:2])
		require.Contains(t, drawing.Strips[0].Paths[0].D, want)
	}
}
