package sim

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A marketCase expects figures by field and id. An id such as a+b is a sum, and a pair of numbers a range.
type marketCase struct {
	Name    string
	Problem json.RawMessage
	Rounds  int
	Expect  map[string]map[string]json.RawMessage
}

func marketCases(t *testing.T) (cases []marketCase) {
	t.Helper()
	data, err := os.ReadFile("../../market/testdata/market.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &cases))
	require.NotEmpty(t, cases)
	return cases
}

func TestMarketCases(t *testing.T) {
	for _, c := range marketCases(t) {
		t.Run(c.Name, func(t *testing.T) {
			// The fields are read by name, as a user's program would.
			r := runJSON[struct{ Claims, Offers []map[string]any }](t, string(c.Problem), "allocate", "-", "--rounds", fmt.Sprint(max(1, c.Rounds)))
			entries := slices.Concat(r.Claims, r.Offers)
			for field, figures := range c.Expect {
				for ids, expected := range figures {
					total := new(big.Rat)
					for id := range strings.SplitSeq(ids, "+") {
						i := slices.IndexFunc(entries, func(e map[string]any) bool { return e["id"] == id && e[field] != nil })
						require.GreaterOrEqual(t, i, 0, "no %s of %s", field, id)
						total.Add(total, parseRat(t, fmt.Sprint(entries[i][field])))
					}
					bounds := strings.Split(strings.Trim(string(expected), "[]"), ",")
					require.True(t, total.Cmp(parseRat(t, bounds[0])) >= 0 && total.Cmp(parseRat(t, bounds[len(bounds)-1])) <= 0,
						"%s of %s is %s, not %s", field, ids, total.FloatString(3), expected)
				}
			}
		})
	}
}

func parseRat(t *testing.T, text string) *big.Rat {
	t.Helper()
	x, ok := new(big.Rat).SetString(strings.TrimSpace(text))
	require.True(t, ok, text)
	return x
}

// unexplained begins the step that admits that a working does not come to the charge.
const unexplained = "That is not the whole working"

func TestEveryChargeOfTheCasesIsWorkedOut(t *testing.T) {
	for _, c := range marketCases(t) {
		for _, pricing := range []string{"proportional", "second-price"} {
			if !strings.Contains(string(c.Problem), `"members"`) {
				out := mustRun(t, string(c.Problem), "allocate", "-", "--explain", "--pricing", pricing)
				require.NotContains(t, out, unexplained, "%s under %s", c.Name, pricing)
			}
		}
	}
}

// The production trace has GPU models and shared cards. The result is checked against the file alone.
func TestLeasesOnTheTraceCanRun(t *testing.T) {
	data, err := os.ReadFile(root + "../shared/vectors/models-cap2.json")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the trace with GPU models is not in ../shared/vectors, beside the module root")
	}
	require.NoError(t, err)
	var raw struct{ Problem json.RawMessage }
	var file struct {
		Problem struct {
			Offers []struct {
				ID     string
				Labels struct{ Model string }
			}
			Claims []struct {
				Task     struct{ GPU string }
				Selector string
			}
		}
	}
	require.NoError(t, errors.Join(json.Unmarshal(data, &raw), json.Unmarshal(data, &file)))
	models := map[string]string{}
	for _, o := range file.Problem.Offers {
		models[o.ID] = o.Labels.Model
	}

	cards := map[string]uint64{} // in thousandths
	for i, c := range runJSON[result](t, string(raw.Problem), "allocate", "-").Claims {
		claim := file.Problem.Claims[i]
		need := parseRat(t, "0"+strings.TrimSuffix(claim.Task.GPU, "m")).Num().Uint64()
		allowed := strings.FieldsFunc(strings.TrimPrefix(claim.Selector, "model in "), func(r rune) bool { return strings.ContainsRune("(,)", r) })
		for _, lease := range c.Leases {
			if claim.Selector != "" {
				require.Contains(t, allowed, models[lease.Offer], c.ID)
			}
			require.Equal(t, need > 0 && need < 1000, len(lease.Devices) > 0, c.ID)
			for _, d := range lease.Devices {
				cards[fmt.Sprint(lease.Offer, "#", d.Device)] += d.Tasks * need
			}
		}
	}
	require.NotEmpty(t, cards)
	for card, used := range cards {
		require.LessOrEqual(t, used, uint64(1000), card)
	}
}
