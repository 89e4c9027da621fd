// Package gres reads the generic resources of a Slurm node, as sinfo and scontrol print them.
package gres

import (
	"regexp"
	"strconv"
	"strings"
)

// An Item is a count of a resource. Name is in lower case, and Type may be empty. Jobs do not use up what is NoConsume.
type Item struct {
	Name, Type string
	Count      uint64
	NoConsume  bool
}

var (
	sockets = regexp.MustCompile(`\([^()]*\)`)
	item    = regexp.MustCompile(`^([\w./-]+)(?::([^:()]*))??(:no_consume)?:(\d{1,12})([KMGTkmgt]?)$`)
)

// Parse returns the items that it can read of a list such as gpu:a100:4(S:0-1),shard:16, and whether that is all of
// them. A count is below 2^55, so that hundreds can be added up.
func Parse(text string) (items []Item, whole bool) {
	list := sockets.ReplaceAllString(text, "")
	for entry := range strings.SplitSeq(list, ",") {
		if match := item.FindStringSubmatch(strings.TrimSpace(entry)); match != nil {
			count, _ := strconv.ParseUint(match[4], 10, 64) // the pattern admits only what fits
			if shift := 10 * strings.Index(" KMGT", strings.ToUpper(match[5])); count < 1<<(55-shift) {
				items = append(items, Item{strings.ToLower(match[1]), match[2], count << shift, match[3] != ""})
			}
		}
	}
	return items, len(items) > strings.Count(list, ",") || list == "" || strings.EqualFold(list, "N/A")
}
