package listfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

// A field is what a column or a key holds.
type field string

const (
	fieldName        field = "name"
	fieldAmount      field = "amount"
	fieldEndpoint    field = "endpoint"
	fieldLabel       field = "labels"
	fieldFloor       field = "floor"
	fieldWeight      field = "weight"
	fieldMaxTasks    field = "max_tasks"
	fieldSpend       field = "spend"
	fieldDeposit     field = "deposit"
	fieldSelector    field = "selector"
	fieldMinTasks    field = "min_tasks"
	fieldMaxPerOffer field = "max_per_offer"
	fieldOwner       field = "owner"
	// fieldOther is a column whose heading says nothing, so that its cells decide.
	fieldOther   field = "other"
	fieldIgnored field = "ignored"
)

// A column is a field, and the one resource or label key that it is of, if any.
type column struct {
	field field
	of    string
}

func (c column) String() string {
	switch {
	case c.of == "":
		return string(c.field)
	case c.field == fieldWeight || c.field == fieldFloor:
		return string(c.field) + "_" + c.of
	default:
		return c.of
	}
}

// A heading is a column as a file spells it.
type heading struct {
	column
	written string
	// unit is the suffix of amounts that have none.
	unit string
}

// single reports whether an entry may have the column only once.
func (c column) single() bool {
	return c.field != fieldIgnored && (c.field != fieldOther || c.of != "")
}

// A kind is offers or bids.
type kind struct {
	noun   string
	fields []field
	// names are the headings that the column of names may have, the best first.
	names []string
	// lists are the keys that a document may keep its list under, and amounts those for an entry's amounts.
	lists, amounts []string
	otherFormats   string
}

var (
	offers = kind{
		noun: "offer", fields: []field{fieldName, fieldEndpoint, fieldLabel, fieldFloor},
		names: []string{
			"name", "hostname", "nodename", "machinename", "servername", "id", "host", "node", "machine", "server", "offer",
			"sn", "serial", "serialnumber",
		},
		lists: []string{"offers"}, amounts: []string{"capacity", "resources"},
		otherFormats: `; a cluster's nodes come from "kubectl get nodes -o json" or "scontrol show node"`,
	}
	bids = kind{
		noun: "bid",
		fields: []field{
			fieldName, fieldWeight, fieldMaxTasks, fieldSpend, fieldDeposit, fieldSelector, fieldMinTasks, fieldMaxPerOffer,
		},
		names: []string{"name", "jobname", "bidname", "id", "job", "bid", "claim", "workload"},
		lists: []string{"bids", "claims"}, amounts: []string{"task", "resources"},
	}
)

func (k kind) has(f field) bool { return slices.Contains(k.fields, f) }

// field returns the field that a folded heading names.
func (k kind) field(folded string) (field, bool) {
	i := slices.IndexFunc(k.fields, func(f field) bool { return fold(string(f)) == folded })
	if i < 0 {
		return "", false
	}
	return k.fields[i], true
}

// trim also drops the invisible characters that come along when text is pasted.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// fold makes the spellings of a heading equal: "Max Tasks", "max-tasks" and "maxTasks" are all maxtasks.
func fold(heading string) string {
	if len(heading) > bound.CellBytes { // It is no heading, and may be most of a file.
		return heading
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(trim(heading)))
}

// nameRank says how surely a heading is that of the names: 0 is sure, more is less so, and -1 is not at all.
func (f *file) nameRank(heading string) int {
	target, mapped := f.Mapping.column(heading)
	if !mapped {
		return slices.Index(f.kind.names, fold(heading))
	}
	return slices.Index(f.kind.names[:1], fold(target))
}

// nameAmong returns the index of the heading that has the names, or -1. The user's choice comes first.
func (f *file) nameAmong(headings []string) int {
	best, bestRank := -1, len(f.kind.names)
	for i, h := range headings {
		rank := f.nameRank(h)
		if _, mapped := f.Mapping.column(h); mapped && rank == 0 {
			return i
		}
		if rank >= 0 && rank < bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// heading reads a table's heading or an object's key.
func (f *file) heading(text string, isName bool) (heading, error) {
	if isName {
		return heading{column: column{field: fieldName}, written: trim(text)}, nil
	}
	if h, known := f.headings[text]; known {
		return h, nil
	}
	h, err := f.mapped(trim(text), f.meaning)
	if err == nil {
		f.headings[text] = h
	}
	return h, err
}

// mapped reads a heading, or what the user said to read it as.
func (f *file) mapped(text string, read func(string) (heading, error)) (heading, error) {
	target, mapped := f.Mapping.column(text)
	if !mapped {
		h, err := read(text)
		h.written = text
		return h, err
	}
	if fold(target) == ignore {
		return heading{column: column{field: fieldIgnored}, written: text}, nil
	}
	h, err := read(target)
	if h.field == fieldOther && h.of != "" {
		h.field = fieldAmount
	}
	if err != nil || h.field == fieldOther {
		return h, fmt.Errorf("--column reads %.80q as %.80q: %w", text, target, cmp.Or(err, errors.New("use "+f.choices()+", or "+ignore)))
	}
	if _, unit := f.splitUnit(text); h.unit == "" {
		h.unit = unit
	}
	h.written = text
	return h, nil
}

var partHeading = regexp.MustCompile(`(?i)^(weight|floor|label)s?[\s_:.-]+(.+)$`)

// meaning finds a heading among the fields, the resources and the label keys.
func (f *file) meaning(text string) (heading, error) {
	folded := fold(text)
	field, isField := f.kind.field(folded)
	_, ofBids := bids.field(folded)
	part := partHeading.FindStringSubmatch(text)
	switch {
	case isField && field != fieldName:
		return heading{column: column{field: field}}, nil
	case slices.Contains(f.Resources, text):
		return heading{column: column{fieldAmount, text}}, nil
	case isField && !slices.ContainsFunc(f.Mapping.columns.list, func(p pair) bool { return fold(p.to) == folded }):
		return heading{column: column{field: fieldName}}, nil // a second one, which is refused as such
	case ofBids && !isField:
		return heading{}, fmt.Errorf("%.80q belongs to bids, and this file is read as offers; check which file this is", text)
	case f.Owners && f.kind.noun == bids.noun && (folded == "owner" || folded == "member"):
		return heading{column: column{field: fieldOwner}}, nil
	case part != nil && f.kind.has(partFields[fold(part[1])]):
		return f.partOf(partFields[fold(part[1])], part[2])
	}
	if key, found := f.keyOfHeading(text); found {
		return heading{column: column{f.labelField(), key}}, nil
	}
	if isField || isRemark(folded) {
		f.notifyOnce("column %.80q is left out", text)
		return heading{column: column{field: fieldIgnored}}, nil
	}
	if namesModel(folded) {
		f.lostModel()
		return heading{column: column{field: fieldIgnored}}, nil
	}
	h, found := f.amount(text)
	if !found || (!f.pooled() && commonName(h.of) == "" && h.unit == "") {
		h.field = fieldOther
	}
	return h, nil
}

var partFields = map[string]field{"weight": fieldWeight, "floor": fieldFloor, "label": fieldLabel}

// part reads a key of an object such as "task" or "labels".
func (f *file) part(field field, key string) (heading, error) {
	if field != fieldAmount {
		h, err := f.partOf(field, key)
		h.written = trim(key)
		return h, err
	}
	return f.mapped(trim(key), func(key string) (heading, error) { return f.partOf(field, key) })
}

// partOf returns the column of a field for one resource or label key.
func (f *file) partOf(field field, name string) (h heading, err error) {
	h.field = field
	switch field {
	case fieldLabel, fieldSelector:
		h.of, err = f.labelKey(name)
	case fieldAmount:
		var found bool
		if h, found = f.amount(name); !found {
			err = f.unknownColumn(name)
		}
	default:
		h.of, err = f.resource(name)
	}
	return h, err
}

func (f *file) unknownColumn(text string) error {
	return fmt.Errorf("unknown column %.80q; leave it out with %s, or use that flag to read it as one of %s",
		trim(text), ignoreFlag(trim(text)), f.choices())
}

// choices lists the headings that a file may have.
func (f *file) choices() string {
	var names []string
	for _, field := range f.kind.fields {
		names = append(names, string(field))
	}
	list := strings.Join(append(names, f.LabelKeys...), ", ")
	if !f.pooled() {
		return list + " and resources, named in one word"
	}
	return list + " and the resources " + strings.Join(f.Resources, ", ")
}
