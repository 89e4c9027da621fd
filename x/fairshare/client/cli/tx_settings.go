package cli

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// settingsFlags are the flags of create-pool that update-pool has too.
type settingsFlags struct {
	round, policy, pricing, payout, reserve string
	labels, devices                         string
	turn, halfLife, guarantee               string
	open, restrictTenants                   bool

	set *pflag.FlagSet
}

func newSettingsFlags() *settingsFlags {
	f := &settingsFlags{set: pflag.NewFlagSet("settings", pflag.ContinueOnError)}
	f.set.StringVar(&f.round, "round", "", "Length of a round, such as 30s, 1h or 7d")
	f.set.StringVar(&f.policy, "policy", "", "pdrf (as a pool starts), minmax, or with assigned weighting drf")
	f.set.StringVar(&f.pricing, "pricing", "", "What an auction's bids pay: second-price, or proportional (as a pool starts)")
	f.set.StringVar(&f.payout, "payout", "", "Who earns the charges: hosted, the offer that ran the tasks (as a pool starts), or pooled, all offers of its kind")
	f.set.StringVar(&f.reserve, "reserve", "", "Least prices per unit and round, such as cpu=2,memory=0.5/Gi; 0 for none")
	f.set.StringVar(&f.labels, "labels", "", `Up to 4 keys of the labels that offers have and bids select on, such as model,site; "" for none`)
	f.set.StringVar(&f.devices, "devices", "", `The resource that comes as single cards, such as gpu; "" for none`)
	f.set.StringVar(&f.halfLife, "half-life", "", "Make members take turns: the time in which past use loses half its effect, such as 7d; 0 for no history")
	f.set.StringVar(&f.turn, "turn", "", "How often past use is brought up to date, such as 4h; 0, or none given, for every round")
	f.set.StringVar(&f.guarantee, "guarantee", "", "The percentage of its part by weight that a member gets whatever its past use; 0 for none")
	f.set.BoolVar(&f.open, "open", false, "Let anyone offer machines, not only admitted providers")
	f.set.BoolVar(&f.restrictTenants, "restrict-tenants", false, "Let only admitted tenants bid")
	return f
}

func (f *settingsFlags) anyGiven() (given bool) {
	f.set.VisitAll(func(flag *pflag.Flag) { given = given || flag.Changed })
	return given
}

// ifGiven reads a flag into a setting, unless it was left out.
func ifGiven[T any](a author, flag string, setting *T, read func(string) (T, error)) (err error) {
	if !a.Changed(flag) {
		return nil
	}
	if *setting, err = read(a.Flag(flag)); err != nil {
		return fmt.Errorf("--%s: %w", flag, err)
	}
	return nil
}

func asWritten(text string) (string, error) { return text, nil }

// apply returns the pool with the settings whose flags were given, and checks it.
func (f *settingsFlags) apply(a author, old types.Pool) (types.Pool, error) {
	pool := old
	settings := &pool.Settings
	if a.Changed("open") {
		settings.Open = f.open
	}
	if a.Changed("restrict-tenants") {
		settings.RestrictTenants = f.restrictTenants
	}
	err := cmp.Or(
		ifGiven(a, "round", &settings.RoundDuration, terms.Duration),
		ifGiven(a, "policy", &settings.Policy, terms.Policy),
		ifGiven(a, "pricing", &settings.Pricing, terms.Pricing),
		ifGiven(a, "payout", &settings.Payout, terms.Payout),
		ifGiven(a, "reserve", &settings.ReservePrices, a.Terms(old).ReservePrices),
		applyHardware(a, settings),
		applyHistory(a, settings, old.Settings.RoundDuration),
	)
	if err != nil {
		return pool, err
	}
	return pool, pool.Validate()
}

func applyHardware(a author, settings *types.PoolSettings) error {
	if !a.Changed("labels") && !a.Changed("devices") {
		return nil
	}
	hardware := *cmp.Or(settings.Hardware, &types.Hardware{})
	settings.Hardware = &hardware
	return cmp.Or(ifGiven(a, "labels", &hardware.LabelKeys, terms.LabelKeys), ifGiven(a, "devices", &hardware.Devices, asWritten))
}

func applyHistory(a author, settings *types.PoolSettings, oldRound time.Duration) error {
	if settings.History == nil && !a.Changed("half-life") && !a.Changed("turn") && !a.Changed("guarantee") {
		return nil
	}
	history := *cmp.Or(settings.History, &types.History{})
	settings.History = &history
	if a.Changed("half-life") && isZero(a.Flag("half-life")) {
		history = types.History{}
	}
	if history.Turn == oldRound && settings.RoundDuration > oldRound && history.Turn > 0 && !a.Changed("turn") {
		history.Turn = settings.RoundDuration
		a.Notice("a turn is at least a round, so it too becomes " + view.Duration(history.Turn))
	}
	err := cmp.Or(
		ifGiven(a, "half-life", &history.HalfLife, durationOrZero),
		ifGiven(a, "turn", &history.Turn, durationOrZero),
		ifGiven(a, "guarantee", &history.Guarantee, terms.Percent),
	)
	switch {
	case err != nil:
		return err
	case history.HalfLife > 0:
		history.Turn = cmp.Or(history.Turn, settings.RoundDuration)
	case history != types.History{}:
		return errors.New("--turn and --guarantee are for a pool with history, which needs assigned weighting; give --half-life too, such as 7d")
	}
	return nil
}

func isZero(text string) bool {
	duration, err := time.ParseDuration(text)
	return text == "" || text == "0d" || (err == nil && duration == 0)
}

func durationOrZero(text string) (time.Duration, error) {
	if isZero(text) {
		return 0, nil
	}
	return terms.Duration(text)
}
