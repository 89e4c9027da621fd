package simfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	strictjson "sigs.k8s.io/json"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// A document is a problem as a file spells it.
type document struct {
	Policy     string     `json:"policy,omitempty"`
	Pricing    string     `json:"pricing,omitempty"`
	Payout     string     `json:"payout,omitempty"`
	HalfLife   number     `json:"half_life,omitempty"`
	Guarantee  number     `json:"guarantee,omitempty"`
	WeightUnit number     `json:"weight_unit,omitempty"`
	Labels     []string   `json:"labels,omitempty"`
	Resources  []resource `json:"resources,omitempty"`
	Capacity   amounts    `json:"capacity,omitzero"`
	Offers     []offer    `json:"offers,omitzero"`
	Groups     []member   `json:"groups,omitempty"`
	Members    []member   `json:"members,omitzero"`
	Claims     []claim    `json:"claims"`

	fromLists bool
}

type resource struct {
	Name         string `json:"name"`
	Decimals     number `json:"decimals,omitempty"`
	ReservePrice number `json:"reserve_price,omitempty"`
	Devices      bool   `json:"devices,omitempty"`
}

type offer struct {
	ID       string            `json:"id"`
	Capacity amounts           `json:"capacity"`
	Labels   map[string]string `json:"labels,omitempty"`
	Floor    amounts           `json:"floor,omitempty"`
	// PredatesDevices admits an amount of devices that a pool refuses, but keeps from before it had them.
	PredatesDevices bool `json:"predates_devices,omitempty"`

	origin string // the file and line, if it came from a table
}

// A member is also how a file spells a group.
type member struct {
	ID     string  `json:"id"`
	Weight number  `json:"weight,omitempty"`
	Group  string  `json:"group,omitempty"`
	Limit  amounts `json:"limit,omitempty"`
	Past   amounts `json:"past,omitempty"`
}

type claim struct {
	ID              string  `json:"id"`
	Task            amounts `json:"task"`
	Weight          number  `json:"weight,omitempty"`
	Weights         amounts `json:"weights,omitempty"`
	MaxTasks        number  `json:"max_tasks,omitempty"`
	MinTasks        number  `json:"min_tasks,omitempty"`
	MaxPerOffer     number  `json:"max_per_offer,omitempty"`
	Selector        string  `json:"selector,omitempty"`
	Spend           number  `json:"spend,omitempty"`
	Owner           string  `json:"owner,omitempty"`
	Member          string  `json:"member,omitempty"`
	Leases          []lease `json:"leases,omitempty"`
	PredatesDevices bool    `json:"predates_devices,omitempty"`

	origin string // the file and line, if it came from a table
}

type lease struct {
	Offer   string        `json:"offer"`
	Tasks   number        `json:"tasks"`
	Devices []deviceTasks `json:"devices,omitempty"`
}

type deviceTasks struct {
	Device number `json:"device"`
	Tasks  number `json:"tasks"`
}

// amounts holds a number for each resource that it names.
type amounts map[string]number

// A number is the text of a JSON number or string, so that no digit is lost to a float. It is
// empty if absent or null, and is checked only once its place can be named in an error.
type number string

func (n *number) UnmarshalJSON(data []byte) error {
	switch {
	case string(data) == "null":
	case data[0] == '"' && len(data) > len(`""`):
		*n = number(data[1 : len(data)-1])
	default: // an empty string keeps its quotes: it is a mistake, not a field left out
		*n = number(data)
	}
	return nil
}

// checkSize refuses a problem or a result that is too large, before it is decoded.
func checkSize(text string, valueBytes int) error {
	lists := map[string]int{
		"claims": bound.SimulatedBids, "members": bound.SimulatedBids, "groups": bound.SimulatedBids, "offers": place.MaxOffers,
		"resources": bound.Columns, "labels": bound.Columns, "devices": place.MaxDevices,
	}
	count, err := bound.JSON{Lists: lists, ValueBytes: valueBytes}.Check(text)
	if err != nil {
		return err
	}
	// An entry takes as much memory when it is empty as when it is filled in.
	if most := max(bound.Bids, len(text)/bound.EntryBytes); count.Entries > most {
		return fmt.Errorf("the file's lists have %d entries, and its %d bytes can fill in at most %d; remove those that are empty", count.Entries, len(text), most)
	}
	return nil
}

// decode reads JSON with no repeated key and, if strict, no unknown one.
func decode[T any](text string, strict bool) (*T, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the file is empty")
	}
	checks, valueBytes := []strictjson.StrictOption{strictjson.DisallowDuplicateFields}, bound.ValueBytes
	if strict { // Every value is then read.
		checks, valueBytes = append(checks, strictjson.DisallowUnknownFields), bound.CellBytes
	}
	if err := checkSize(text, valueBytes); err != nil {
		return nil, err
	}
	value := new(T)
	faults, err := strictjson.UnmarshalStrict([]byte(text), value, checks...)
	lineAt := func(offset int64) int {
		return 1 + strings.Count(text[:max(0, min(int(offset), len(text))-1)], "\n")
	}

	var wrongType *json.UnmarshalTypeError
	switch isSyntax, offset := strictjson.SyntaxErrorOffset(err); {
	case isSyntax:
		return nil, fmt.Errorf("line %d: this is not JSON: %w", lineAt(offset), err)
	case errors.As(err, &wrongType):
		field := "the file"
		if wrongType.Field != "" {
			field = fmt.Sprintf("%.80q", wrongType.Field)
		}
		return nil, fmt.Errorf("line %d: %s holds a JSON %s; write %s", lineAt(wrongType.Offset), field, wrongType.Value, spelling(wrongType.Type))
	case err != nil:
		return nil, err
	case len(faults) > 0:
		return nil, fmt.Errorf(`%.200s; give each field once, spelled as in "sim allocate --help"`, faults[0].Error())
	}
	return value, nil
}

func spelling(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Slice:
		return "a list, in [ ]"
	case reflect.String:
		return "a string, in quotes"
	case reflect.Bool:
		return "true or false"
	default:
		return "an object, in { }"
	}
}
