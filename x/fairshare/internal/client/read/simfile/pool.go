package simfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// A poolSetting is a setting of the whole pool that has one value. Its text is empty where a file leaves it out.
type poolSetting struct {
	// flag, if there is one, takes the place of the file's text.
	flag, help string
	text       func(d *document) *string
	read       func(r *reader, text string) error
	write      func(p *Problem) string
}

// poolSettings are read in this order. A new one needs a row here and a field in document.
var poolSettings = []poolSetting{
	{
		text: func(d *document) *string { return &d.Policy },
		read: func(r *reader, text string) (err error) {
			r.Round.Policy, err = allocate.ParsePolicy(cmp.Or(text, r.Round.Policy.String()))
			return err
		},
		write: func(p *Problem) string { return p.Round.Policy.String() },
	},
	{
		flag: "pricing", help: "proportional or second-price (default: the file's, or proportional)",
		text:  func(d *document) *string { return &d.Pricing },
		read:  (*reader).readPricing,
		write: func(p *Problem) string { return unless(pricings[0], p.Pricing()) },
	},
	{
		flag: "payout", help: "hosted or pooled (default: the file's, or hosted)",
		text: func(d *document) *string { return &d.Payout },
		read: func(r *reader, text string) (err error) {
			r.Round.Payout, err = choice[market.Payout]("payout", text, payouts)
			return err
		},
		write: func(p *Problem) string { return unless(payouts[0], p.Payout()) },
	},
	{
		text: func(d *document) *string { return (*string)(&d.WeightUnit) },
		read: func(r *reader, text string) (err error) {
			r.Round.WeightUnit, err = number(cmp.Or(text, "1")).money("weight_unit", 1)
			return err
		},
		write: func(p *Problem) string { return unless("1", p.weightUnit().String()) },
	},
	{
		flag: "guarantee", help: "With members, the `percent` of its part by weight that each gets first",
		text: func(d *document) *string { return (*string)(&d.Guarantee) },
		read: func(r *reader, text string) error {
			percent, err := number(text).count("guarantee", 0, 100)
			r.Round.Guarantee = uint32(percent)
			return err
		},
		write: func(p *Problem) string { return string(optional(uint64(p.Round.Guarantee))) },
	},
	{
		flag: "half-life", help: "With members, the `turns` in which past use loses half its effect; 0 for no history",
		text:  func(d *document) *string { return (*string)(&d.HalfLife) },
		read:  (*reader).readHalfLife,
		write: (*Problem).halfLifeText,
	},
}

func (r *reader) readPool() error {
	for _, s := range poolSettings {
		if err := s.read(r, cmp.Or(*s.text(&r.settings.pool), *s.text(r.doc))); err != nil {
			return err
		}
	}
	if (r.Round.History || r.Round.Guarantee != 0) && r.doc.Members == nil {
		return errors.New(`an auction has no history, as a loser keeps its tokens; leave out half_life and guarantee, or give "members"`)
	}
	return nil
}

func (r *reader) readPricing(text string) (err error) {
	r.Round.Pricing, err = choice[market.Pricing]("pricing", text, pricings)
	if r.Round.Pricing != market.Proportional && r.doc.Members != nil {
		return errors.New("second-price is for auctions, and a pool with members charges only reserve prices and floors; leave out one of them")
	}
	return err
}

func (p *Problem) weightUnit() math.Int {
	if p.Round.WeightUnit.IsNil() {
		return math.OneInt()
	}
	return p.Round.WeightUnit
}

// unless leaves out a text that is the default.
func unless(usual, text string) string {
	if text == usual {
		return ""
	}
	return text
}

var (
	pricings = []string{market.Proportional: "proportional", market.SecondPrice: "second-price"}
	payouts  = []string{market.Hosted: "hosted", market.Pooled: "pooled"}
)

// Pricing returns the name of the round's pricing.
func (p *Problem) Pricing() string { return pricings[p.Round.Pricing] }

// Payout returns the name of the round's payout.
func (p *Problem) Payout() string { return payouts[p.Round.Payout] }

// choice returns the index of a name, or 0 for none.
func choice[T ~uint8](what, name string, names []string) (T, error) {
	i := slices.Index(names, cmp.Or(name, names[0]))
	if i < 0 {
		return 0, fmt.Errorf("unknown %s %.80q; use %s", what, name, strings.Join(names, " or "))
	}
	return T(i), nil
}
