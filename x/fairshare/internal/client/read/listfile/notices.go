package listfile

import (
	"errors"
	"fmt"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

// A topic is the notices that share a format.
type topic struct {
	said map[string]bool
	// withheld counts those past the limit, of which example is the first.
	withheld int
	example  string
}

// notify gives a notice once, unless there have been too many like it.
func (f *file) notify(format string, args ...any) {
	t := f.topics[format]
	if t == nil {
		t = &topic{said: map[string]bool{}}
		f.topics[format] = t
	}
	switch notice := bound.Message(fmt.Sprintf(format, args...)); {
	case t.said[notice]:
	case len(t.said) < bound.Notices:
		t.said[notice] = true
		f.Notify(notice)
	default:
		if t.withheld++; t.withheld == 1 {
			t.example, f.crowded = notice, append(f.crowded, t)
		}
	}
}

// notifyOnce gives a notice about the file, however many of its entries call for it.
func (f *file) notifyOnce(format string, args ...any) {
	f.notify("%s: "+format, append([]any{f.name}, args...)...)
}

// countWithheld ends each topic that had too many notices.
func (f *file) countWithheld() {
	for _, t := range f.crowded {
		if t.withheld > 1 {
			t.example += fmt.Sprintf(" (and likewise %d more)", t.withheld-1)
		}
		f.Notify(t.example)
	}
}

const shownFaults = 10

// Faults gathers the first few errors of a file, so that one run shows what to mend.
type Faults struct {
	first []error
	more  int
}

// Add notes an error, or each of several that were joined, unless it is nil.
func (f *Faults) Add(err error) {
	joined, several := err.(interface{ Unwrap() []error })
	switch {
	case err == nil:
	case several:
		for _, err := range joined.Unwrap() {
			f.Add(err)
		}
	case len(f.first) < shownFaults:
		f.first = append(f.first, err)
	default:
		f.more++
	}
}

// Err returns the errors one to a line, or nil.
func (f *Faults) Err() error {
	if f.more > 0 {
		return fmt.Errorf("%w\nand %d more", errors.Join(f.first...), f.more)
	}
	return errors.Join(f.first...)
}
