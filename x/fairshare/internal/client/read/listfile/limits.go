package listfile

import (
	"fmt"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// most returns how many entries the file may have. Only the simulator reads the bids of many owners.
func (f *file) most() int {
	switch {
	case f.kind.noun == offers.noun:
		return bound.Offers
	case f.Owners:
		return bound.SimulatedBids
	default:
		return bound.Bids
	}
}

// expect counts entries before any of them is read.
func (f *file) expect(entries int) error {
	if f.expected += entries; f.expected > f.most() {
		return fmt.Errorf("%s has at least %d %ss, and the limit is %d; give fewer", f.name, f.expected, f.kind.noun, f.most())
	}
	return nil
}

// checkText checks the size of a table, or of what Slurm prints.
func (f *file) checkText(text string) error {
	if err := bound.Text(text); err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	return nil
}

func (f *file) checkJSON(text string) error {
	limits := bound.JSON{Lists: map[string]int{"": f.most(), "items": bound.Offers, "nodes": bound.Offers}, ValueBytes: bound.ValueBytes}
	for _, key := range f.kind.lists {
		limits.Lists[key] = f.most()
	}
	count, err := limits.Check(text)
	if err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	if values := count.Entries + count.Fields; values > bound.Values {
		return fmt.Errorf("%s has %d values, and the limit is %d; split it, or use CSV", f.name, values, bound.Values)
	}
	return nil
}

// countColumn counts a heading, a key or a node's resource, if it is new to the file.
func (f *file) countColumn(line int, name string) error {
	if f.columns[name] {
		return nil
	}
	if len(f.columns) == bound.Columns {
		return f.at(line).errorf("%.80q is one more than the %d different columns or keys that a file may have; "+
			"remove those that are not needed, and spell the rest alike in every %s", name, bound.Columns, f.kind.noun)
	}
	if err := checkCell(name); err != nil {
		return f.at(line).errorf("%w", err)
	}
	f.columns[name] = true
	return nil
}

func checkCell(text string) error {
	if len(text) > bound.CellBytes {
		return fmt.Errorf("the text that begins %.20q has %d bytes, and the limit is %d; shorten it", text, len(text), bound.CellBytes)
	}
	return nil
}

// checkLengths refuses an entry that no pool could take, before thousands like it are kept.
func (e entry) checkLengths() error {
	if resources := max(len(e.Task), len(e.Weights), len(e.floor)); resources > types.MaxResources {
		return e.Place.errorf("%.80q names %d resources, and a pool has at most %d; leave out the others with --column HEADING=%s",
			e.Name, resources, types.MaxResources, ignore)
	}
	if len(e.labels) > types.MaxLabelKeys {
		return e.Place.errorf("%.80q has %d labels, and a pool has at most %d keys; give fewer", e.Name, len(e.labels), types.MaxLabelKeys)
	}
	return nil
}
