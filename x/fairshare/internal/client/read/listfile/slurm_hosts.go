package listfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

// maxHostLength is that of a name in the DNS, and bounds the memory of an expanded list.
const maxHostLength = 253

var (
	hostItem  = regexp.MustCompile(`(?:[^,\[\]]|\[[^\[\]]*\])+`)
	hostRange = regexp.MustCompile(`^(\d{1,9})(?:-(\d{1,9}))?$`)
)

// expandHosts returns the names of lists such as gpu[01-04,07],cpu1.
func (f *file) expandHosts(lists []string) (names []string, err error) {
	for _, list := range lists {
		if names, err = f.appendHosts(names, list); err != nil {
			return nil, err
		}
	}
	return names, nil
}

func (f *file) appendHosts(names []string, list string) ([]string, error) {
	malformed := func() error {
		return fmt.Errorf("%.80q is not a node's name, nor a whole list such as gpu[01-04]; use %s", list, sinfoCommand)
	}
	if list == "" || len(list) > bound.RowBytes || strings.ContainsFunc(list, unicode.IsSpace) {
		return nil, malformed()
	}
	pending := hostItem.FindAllString(list, -1)
	if strings.Join(pending, ",") != list {
		return nil, malformed()
	}
	if err := f.countHosts(list, len(pending)); err != nil {
		return nil, err
	}
	for slices.Reverse(pending); len(pending) > 0; {
		prefix, rest, ranged := strings.Cut(pending[len(pending)-1], "[")
		if pending = pending[:len(pending)-1]; !ranged {
			names = append(names, prefix)
			continue
		}
		ranges, suffix, _ := strings.Cut(rest, "]")
		for _, r := range slices.Backward(strings.Split(ranges, ",")) {
			match := hostRange.FindStringSubmatch(r)
			if match == nil || len(prefix)+len(suffix) > maxHostLength {
				return nil, malformed()
			}
			first, _ := strconv.Atoi(match[1])
			last, _ := strconv.Atoi(cmp.Or(match[2], match[1]))
			if last < first {
				return nil, malformed()
			}
			if err := f.countHosts(list, last-first+1); err != nil {
				return nil, err
			}
			for number := last; number >= first; number-- {
				pending = append(pending, fmt.Sprintf("%s%0*d%s", prefix, len(match[1]), number, suffix))
			}
		}
	}
	return names, nil
}

// countHosts counts names before they are made, be they repeats or hold further ranges.
func (f *file) countHosts(list string, names int) error {
	if f.hosts += names; f.hosts > bound.Hosts {
		return fmt.Errorf("with %.80q the file lists nodes %d times, and the limit is %d; list each node once, as \"scontrol show node\" does",
			list, f.hosts, bound.Hosts)
	}
	return nil
}
