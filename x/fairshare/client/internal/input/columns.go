package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A field is what a column or a key holds.
type field string

const (
	fieldName     field = "name"
	fieldAmount   field = "amount"
	fieldEndpoint field = "endpoint"
	fieldWeight   field = "weight"
	fieldMaxTasks field = "max_tasks"
	fieldSpend    field = "spend"
	fieldDeposit  field = "deposit"
)

// A column is a field, and the resource of an amount or of a weight on one resource.
type column struct {
	field    field
	resource string
}

func (c column) String() string {
	switch {
	case c.field == fieldAmount:
		return c.resource
	case c.resource != "":
		return string(c.field) + "_" + c.resource
	default:
		return string(c.field)
	}
}

// A kind is offers or bids.
type kind struct {
	noun   string
	fields []field
	// lists are the keys that a document may keep its list under, and amounts those for an entry's amounts.
	lists, amounts []string
}

var (
	offers = kind{
		noun: "offer", fields: []field{fieldName, fieldEndpoint},
		lists: []string{"offers"}, amounts: []string{"capacity", "resources"},
	}
	bids = kind{
		noun: "bid", fields: []field{fieldName, fieldWeight, fieldMaxTasks, fieldSpend, fieldDeposit},
		lists: []string{"bids", "claims"}, amounts: []string{"task", "resources"},
	}
)

// trim also drops the invisible characters that come along when text is pasted.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// fold makes the spellings of a heading equal: "Max Tasks", "max-tasks" and "maxTasks" are all maxtasks.
func fold(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(trim(heading)))
}

func isName(heading string) bool { return fold(heading) == "name" || fold(heading) == "id" }

var weightHeading = regexp.MustCompile(`(?i)^weight[\s_:.-]+(.+)$`)

// column reads a heading or a key.
func (f *file) column(heading string) (column, error) {
	c, known := f.columns[heading]
	if known {
		return c, nil
	}
	is := func(name field) bool { return fold(string(name)) == fold(heading) }
	var err error
	switch i, weight := slices.IndexFunc(f.kind.fields, is), weightHeading.FindStringSubmatch(trim(heading)); {
	case i >= 0:
		c.field = f.kind.fields[i]
	case isName(heading):
		c.field = fieldName
	case weight != nil && slices.Contains(f.kind.fields, fieldWeight):
		c.field = fieldWeight
		c.resource, err = f.resource(weight[1])
	case slices.ContainsFunc(bids.fields, is) && !slices.Contains(f.Resources, heading):
		err = fmt.Errorf("%.80q belongs to bids, and this file is read as offers; check which file this is", heading)
	default:
		c.field = fieldAmount
		c.resource, err = f.resource(heading)
	}
	if err == nil {
		f.columns[heading] = c
	}
	return c, err
}

var resourcePattern = regexp.MustCompile(`^\pL[\pL\pN./_-]{0,62}$`)

// resource returns the known resource that a heading means, or the heading if none are known.
func (f *file) resource(heading string) (string, error) {
	name := norm.NFKC.String(trim(heading))
	if known, found := f.known(name); found {
		return known, nil
	}
	if len(f.Resources) == 0 && resourcePattern.MatchString(name) {
		if strings.Contains(name, "/") || strings.HasPrefix(name, "hugepages-") { // Kubernetes' names have capitals
			return name, nil
		}
		return strings.ToLower(name), nil
	}
	taken := make([]string, len(f.kind.fields))
	for i, field := range f.kind.fields {
		taken[i] = string(field)
	}
	resources := "resources, named in one word"
	if len(f.Resources) > 0 {
		resources = "the resources " + strings.Join(f.Resources, ", ")
	}
	if strings.ContainsAny(name, "([") {
		resources += "; a unit goes with each amount, as in 16Gi"
	}
	return "", fmt.Errorf("unknown column %.80q; remove it, or use %s and %s", trim(heading), strings.Join(taken, ", "), resources)
}

// known finds a name among the known resources: as it is, in another case, or as the other name of a GPU.
func (f *file) known(name string) (string, bool) {
	if slices.Contains(f.Resources, name) {
		return name, true
	}
	folded := fold(name)
	for _, spelling := range []string{folded, otherGPUName[folded]} {
		matches := slices.DeleteFunc(slices.Clone(f.Resources), func(known string) bool { return fold(known) != spelling })
		if len(matches) == 1 {
			return matches[0], true
		}
	}
	return "", false
}

const nvidiaGPU = "nvidia.com/gpu"

var otherGPUName = map[string]string{"gpu": nvidiaGPU, nvidiaGPU: "gpu"}
