package listfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

// A Mapping is what a user says about a file that cannot speak for itself. The zero value says nothing.
type Mapping struct {
	columns    pairs // a heading or a cluster's resource, and the heading to read it as
	nodeLabels pairs // a node's label, and the pool's key for it
	tolerated  []string
}

// ignore is the target of --column that leaves a column out.
const ignore = "ignore"

// AddFlags adds the flags of a command that reads offers, and returns the mapping that they fill.
func AddFlags(flags *pflag.FlagSet) *Mapping {
	m := AddBidFlags(flags)
	m.nodeLabels.example = "topology.kubernetes.io/zone=site"
	flags.Var(&m.nodeLabels, "node-label", "Take a Kubernetes node's label for one of the pool's keys: `LABEL=KEY`, such as "+m.nodeLabels.example)
	flags.StringSliceVar(&m.tolerated, "tolerate", nil, "Offer Kubernetes nodes in spite of the taints with these `KEYS`")
	return m
}

// AddBidFlags is AddFlags for a command that reads only bids.
func AddBidFlags(flags *pflag.FlagSet) *Mapping {
	m := &Mapping{columns: pairs{example: "Asset=name or Rack=ignore"}}
	flags.Var(&m.columns, "column", "Read a column as another, or leave it out: `HEADING=FIELD`, such as "+m.columns.example)
	return m
}

// column returns what the user said to read a heading as.
func (m Mapping) column(heading string) (string, bool) {
	for _, p := range slices.Backward(m.columns.list) {
		if fold(p.from) == fold(heading) {
			return p.to, true
		}
	}
	return "", false
}

// pairs is a flag that takes FROM=TO, repeated or with commas between.
type pairs struct {
	list    []pair
	example string
}

type pair struct{ from, to string }

func (*pairs) Type() string { return "pairs" }

func (p *pairs) String() string {
	return quantity.Join(p.list, func(item pair) string { return item.from + "=" + item.to })
}

func (p *pairs) Set(text string) error {
	items := strings.Split(text, ",")
	if strings.Count(text, "=") == 1 { // the commas are the heading's own
		items = []string{text}
	}
	for _, item := range items {
		from, to, _ := strings.Cut(item, "=")
		if !filled(from) || !filled(to) {
			return fmt.Errorf("write a pair such as %s", p.example)
		}
		p.list = append(p.list, pair{trim(from), trim(to)})
	}
	return nil
}

var (
	shellWord   = regexp.MustCompile(`^[\w./:-]{1,80}$`)
	shellQuoted = regexp.MustCompile(`^[\pL\pN ._/:()\[\]#%?&+-]{1,80}$`)
)

// flag writes a flag for the user to paste. A file's text goes into it only if a shell would leave it alone.
func flag(name, from, rest string) string {
	switch {
	case shellWord.MatchString(from):
		return fmt.Sprintf("--%s %s%s", name, from, rest)
	case shellQuoted.MatchString(from):
		return fmt.Sprintf("--%s '%s%s'", name, from, rest)
	default:
		return fmt.Sprintf("--%s NAME%s", name, rest)
	}
}

func ignoreFlag(heading string) string { return flag("column", heading, "="+ignore) }
