// Package settings has one table of a pool's settings and one of the module's parameters, from which commands take
// their flags, read them, and show their values.
package settings

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Pool has a row for each field of types.PoolSettings, in the order in which a transaction's review lists them.
var Pool = []Setting{
	{
		flag: "round", field: "round_duration", help: "Length of a round, such as 30s, 1h or 7d",
		read: into(func(s *types.PoolSettings) *time.Duration { return &s.RoundDuration }, terms.Duration),
		Name: "round", Words: func(p types.Pool) string { return view.Duration(p.Settings.RoundDuration) },
		line: line{title: "Round length", section: view.Rules, place: 4},
	},
	{
		flag: "policy", field: "policy", help: "pdrf (as a pool starts), minmax, or with assigned weighting drf",
		read: into(func(s *types.PoolSettings) *types.Policy { return &s.Policy },
			terms.Enum[types.Policy]("policy", types.Policy_value, "pdrf, minmax or drf")),
		Name: "policy", Words: func(p types.Pool) string { return view.Policy(p.Settings.Policy) },
		line: line{title: "Policy", section: view.Rules, place: 3},
	},
	{
		flag: "pricing", field: "pricing", help: "What an auction's bids pay: second-price, or proportional (as a pool starts)",
		read: into(func(s *types.PoolSettings) *types.Pricing { return &s.Pricing },
			terms.Enum[types.Pricing]("pricing", types.Pricing_value, "second-price or proportional")),
		Name: "pricing", Words: view.AuctionPricing,
		line: line{title: "Pricing", section: view.Rules, place: 1},
	},
	{
		flag: "payout", field: "payout",
		help: "Who earns the charges: hosted, the offer that ran the tasks (as a pool starts), or pooled, all offers of its kind",
		read: into(func(s *types.PoolSettings) *types.Payout { return &s.Payout },
			terms.Enum[types.Payout]("payout", types.Payout_value, "hosted or pooled")),
		Name: "payout", Words: func(p types.Pool) string { return view.Payout(p.Settings.Payout) },
		line: line{title: "Payout", section: view.Rules, place: 2},
	},
	{
		flag: "reserve", field: "reserve_prices", help: "Least prices per unit and round, such as cpu=2,memory=0.5/Gi; 0 for none",
		read: reservePrices,
		Name: "reserve prices", Words: func(p types.Pool) string { return view.Prices(p, p.Settings.ReservePrices) },
		line: line{title: "Reserve prices", section: view.Rules, place: 5, evenIfEmpty: true},
	},
	{
		flag: "labels", field: "hardware.label_keys",
		help: `Up to 4 keys of the labels that offers have and bids select on, such as model,site; "" for none`,
		read: into(func(s *types.PoolSettings) *[]string { return &own(&s.Hardware).LabelKeys }, terms.LabelKeys),
		Name: "label keys", Words: func(p types.Pool) string { return strings.Join(p.LabelKeys(), ",") },
		line: line{title: "Labels", section: view.Hardware, place: 2},
	},
	{
		flag: "devices", field: "hardware.devices", help: `The resource that comes as single cards, such as gpu; "" for none`,
		read: into(func(s *types.PoolSettings) *string { return &own(&s.Hardware).Devices }, terms.Text),
		Name: "devices", Words: func(p types.Pool) string { return own(&p.Settings.Hardware).Devices },
		line: line{title: "Devices", section: view.Hardware, place: 1},
	},
	{
		flag: "turn", field: "history.turn", help: "How often past use is brought up to date, such as 4h; 0, or none given, for every round",
		read: into(func(s *types.PoolSettings) *time.Duration { return &own(&s.History).Turn }, terms.DurationOrZero),
		Name: "turn", Words: ofHistory(func(h types.History) string { return view.Duration(h.Turn) }),
		line: line{title: "Turn", section: view.History, place: 1},
	},
	{
		flag: "half-life", field: "history.half_life",
		help: "Make members take turns: the time in which past use loses half its effect, such as 7d; 0 for no history",
		read: into(func(s *types.PoolSettings) *time.Duration { return &own(&s.History).HalfLife }, terms.DurationOrZero),
		Name: "half-life", Words: ofHistory(func(h types.History) string { return view.Duration(h.HalfLife) }),
		line: line{title: "Half-life", section: view.History, place: 2},
	},
	{
		flag: "guarantee", field: "history.guarantee",
		help: "The percentage of its part by weight that a member gets whatever its past use; 0 for none",
		read: into(func(s *types.PoolSettings) *uint32 { return &own(&s.History).Guarantee }, terms.Percent),
		Name: "guarantee", Words: ofHistory(func(h types.History) string { return fmt.Sprint(h.Guarantee, "%") }),
		line: line{title: "Guarantee", section: view.History, place: 3, reword: func(percent string) string {
			return view.Choose(percent == "0%", "", percent+" of each member's part by weight")
		}},
	},
	{
		flag: "open", field: "open", help: "Let anyone offer machines, not only admitted providers", isSwitch: true,
		read: into(func(s *types.PoolSettings) *bool { return &s.Open }, strconv.ParseBool),
		Name: "providers", Words: func(p types.Pool) string { return who(p.Admission(types.Member{}, false).Provider) },
		line: line{title: "Providers", section: view.Rules, place: 6, reword: whoInFull},
	},
	{
		flag: "restrict-tenants", field: "restrict_tenants", help: "Let only admitted tenants bid", isSwitch: true,
		read: into(func(s *types.PoolSettings) *bool { return &s.RestrictTenants }, strconv.ParseBool),
		Name: "tenants", Words: func(p types.Pool) string { return who(p.Admission(types.Member{}, false).Tenant) },
		line: line{title: "Tenants", section: view.Rules, place: 7, reword: whoInFull},
	},
}

// own gives settings a copy of one of their parts, which may have been absent, to change or to read.
func own[T any](part **T) *T {
	*part = new(*cmp.Or(*part, new(T)))
	return *part
}

// ofHistory returns words that are empty for a pool without history.
func ofHistory(words func(types.History) string) func(types.Pool) string {
	return func(p types.Pool) string {
		history := *own(&p.Settings.History)
		return view.Choose(history.HalfLife > 0, words(history), "")
	}
}

func who(anyone bool) string { return view.Choose(anyone, "anyone", "those admitted") }

func whoInFull(words string) string {
	return view.Choose(words == who(true), words, "the admin and admitted members")
}
