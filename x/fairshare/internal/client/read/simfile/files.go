package simfile

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// Read reads a problem from a JSON file.
func Read(files listfile.Reader, path string, settings Settings) (*Problem, error) {
	text, err := files.Text(path)
	if err != nil {
		return nil, err
	}
	doc, err := decode[document](text, true)
	var p *Problem
	if err == nil {
		p, err = doc.problem(settings, files.Notify)
	}
	if err == nil {
		return p, nil
	}
	if noun := listIn(files, path, text); noun != "" {
		return nil, fmt.Errorf("%s holds %s, not a whole problem in JSON; pass it as --%[2]s, in --offers FILE --bids FILE", listfile.Name(path), noun)
	}
	return nil, fmt.Errorf("%s: %w", listfile.Name(path), bound.Error(err))
}

var (
	problemKey = regexp.MustCompile(`"claims"\s*:`)
	bidWord    = regexp.MustCompile(`(?i)\b(bids|task|weight|deposit|max.?tasks|spend)`)
)

// maxGuessBytes bounds a text that is read twice more, only to word an error better.
const maxGuessBytes = 1 << 20

// listIn says whether a text that is no problem is a list of "offers" or of "bids" instead.
func listIn(files listfile.Reader, path, text string) string {
	if len(text) > maxGuessBytes || problemKey.MatchString(text) {
		return ""
	}
	quiet := func() listfile.Reader {
		return listfile.Reader{Stdin: strings.NewReader(text), Mapping: files.Mapping, Notify: func(string) {}}
	}
	_, errBids := quiet().Bids("-")
	_, errOffers := quiet().Offers("-")
	switch {
	case errBids == nil && (errOffers != nil || bidWord.MatchString(text) || bidWord.MatchString(filepath.Base(path))):
		return "bids"
	case errOffers == nil:
		return "offers"
	default:
		return ""
	}
}

// ReadLists reads a problem from the files that load offers and bids onto a chain. Their deposits
// and endpoints do not bear on a round.
func ReadLists(files listfile.Reader, offersPath, bidsPath string, settings Settings) (*Problem, error) {
	files.LabelKeys, files.Owners = settings.labels, true
	offers, err := files.Offers(offersPath)
	if err != nil {
		return nil, err
	}
	if len(offers) > place.MaxOffers {
		return nil, fmt.Errorf("%s has %d offers, and a pool has at most %d; give fewer", listfile.Name(offersPath), len(offers), place.MaxOffers)
	}
	doc := document{Offers: make([]offer, len(offers)), fromLists: true}
	offered, keys := amounts{}, map[string]string{}
	var money oneDenom
	floors := newNotices(files.Notify)
	for i, o := range offers {
		doc.Offers[i] = money.offer(o, floors)
		if err := money.check(o.Place); err != nil {
			return nil, err
		}
		maps.Copy(offered, doc.Offers[i].Capacity)
		maps.Copy(keys, o.Labels)
	}

	files.Resources = slices.Sorted(maps.Keys(offered))
	if len(files.LabelKeys) == 0 {
		files.LabelKeys = slices.Sorted(maps.Keys(keys))
	}
	if err := cmp.Or(checkResources(len(files.Resources)), checkLabelKeys(files.LabelKeys)); err != nil {
		return nil, fmt.Errorf("%s: %w", listfile.Name(offersPath), err)
	}
	bids, err := files.Bids(bidsPath)
	if err != nil {
		return nil, err
	}
	doc.Claims = make([]claim, len(bids))
	for i, b := range bids {
		doc.Claims[i] = money.claim(b)
		if err := money.check(b.Place); err != nil {
			return nil, err
		}
	}
	p, err := doc.problem(settings, files.Notify)
	if err != nil {
		return nil, bound.Error(err)
	}
	return p, nil
}

var denomOfPrice = regexp.MustCompile(`^([\d.]+)\s*([a-zA-Z][\w/:.-]{2,127}?)(/[\d.]*[a-zA-Z]{0,2})?$`)

// cutDenom takes the denom out of a price such as 0.5uweight/Gi.
func cutDenom(text string) (price, denom string) {
	if match := denomOfPrice.FindStringSubmatch(text); match != nil {
		return match[1] + match[3], match[2]
	}
	return text, ""
}

func (d *oneDenom) offer(o listfile.Offer, notices notices) offer {
	entry := offer{ID: o.Name, Capacity: amountsOf(o.Capacity), Labels: o.Labels, Floor: amounts{}, origin: o.Place.String()}
	for _, price := range o.Floor {
		var denom string
		price.Value, denom = cutDenom(price.Value)
		d.note(denom)
		if notice := perByte("floor", price); notice != "" {
			notices.notice(entry.origin+": "+notice, "more floors are for each byte")
		}
		entry.Floor[price.Resource] = number(price.Value)
	}
	return entry
}

// perByte returns a notice for the price of a size that was likely meant for a Gi.
func perByte(what string, price quantity.Entry) string {
	if !(quantity.Resource{Name: price.Resource}).InBytes() || strings.Contains(price.Value, "/") || strings.Trim(price.Value, "0.") == "" {
		return ""
	}
	return fmt.Sprintf("the %s of %s is for each byte; write %.80s/Gi for a price per Gi", what, price.Resource, price.Value)
}

func (d *oneDenom) claim(b listfile.Bid) claim {
	c := claim{
		ID: b.Name, Task: amountsOf(b.Task), Weight: d.number(b.Weight), Spend: d.number(b.Spend), Owner: b.Owner, Selector: b.Selector,
		MaxTasks: numberOf(b.MaxTasks), MinTasks: numberOf(b.MinTasks), MaxPerOffer: numberOf(b.MaxPerOffer), origin: b.Place.String(),
	}
	if len(b.Weights) > 0 {
		c.Weights = amounts{}
	}
	for _, w := range b.Weights {
		c.Weights[w.Resource] = d.number(w.Weight)
	}
	return c
}

func amountsOf(list []quantity.Amount) amounts {
	byName := make(amounts, len(list))
	for _, a := range list {
		byName[a.Resource] = number(a.Quantity.String())
	}
	return byName
}

// oneDenom drops the denom from tokens, and notes if there is more than one.
type oneDenom struct{ denom, other string }

func (d *oneDenom) number(t listfile.Tokens) number {
	if t.Amount == nil {
		return ""
	}
	d.note(t.Denom)
	return number(t.Amount.String())
}

func (d *oneDenom) note(denom string) {
	if d.denom = cmp.Or(d.denom, denom); denom != "" && denom != d.denom {
		d.other = denom
	}
}

func (d *oneDenom) check(at listfile.Place) error {
	if d.other == "" {
		return nil
	}
	return fmt.Errorf("%s: there are tokens in both %.80q and %.80q; a pool has one denom", at, d.denom, d.other)
}
