package reconcile

import (
	"fmt"
	"regexp"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A notebook keeps the first notice on each topic and counts the rest: a file may have thousands of lines alike.
type notebook struct {
	first []review.Notice
	count map[string]int
}

func (b *notebook) add(place listfile.Place, notices ...review.Notice) {
	if b.count == nil {
		b.count = map[string]int{}
	}
	for _, notice := range notices {
		if b.count[notice.Topic]++; b.count[notice.Topic] == 1 {
			notice.Text = fmt.Sprintf("%s: %s", place, notice.Text)
			b.first = append(b.first, notice)
		}
	}
}

var figure = regexp.MustCompile(`\b\d[\w.]*`)

// reader returns a reader of one line's amounts. Its notices share a topic if they differ only in their figures.
func (b *notebook) reader(pool types.Pool, place listfile.Place) terms.Reader {
	return terms.Reader{Pool: pool, Notify: func(text string) {
		b.add(place, review.Notice{Topic: figure.ReplaceAllString(text, ""), Text: text})
	}}
}

func (b *notebook) report(notify func(notice string)) {
	for _, notice := range b.first {
		if more := b.count[notice.Topic] - 1; more > 0 {
			notice.Text += fmt.Sprintf(" (and likewise %s)", view.Count(more, "more line"))
		}
		notify(notice.Text)
	}
}
