// Package metrics reports on rounds through the SDK's telemetry. It holds the module's only clock and
// floats, and returns nothing that could reach state, gas or events.
//
//nolint:staticcheck // These deprecated calls are the only ones that reach both /metrics and OpenTelemetry.
package metrics

import (
	"github.com/cosmos/cosmos-sdk/telemetry"
	gometrics "github.com/hashicorp/go-metrics"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Enabled reports whether anything listens, for figures that take work to find.
func Enabled() bool { return telemetry.IsTelemetryEnabled() }

// StartRound starts timing a round. Call the result once the round has cleared.
func StartRound() (cleared func(round types.Round, quiet bool)) {
	start := telemetry.Now()
	return func(round types.Round, quiet bool) {
		if !Enabled() {
			return
		}
		pool := telemetry.NewLabel("pool", round.Pool)
		labels := []gometrics.Label{pool}
		telemetry.MeasureSince(start, types.ModuleName, "clear_time")
		telemetry.IncrCounterWithLabels(key("rounds_cleared"), 1, labels)
		telemetry.SetGaugeWithLabels(key("bids"), float32(round.Bids), labels)
		telemetry.SetGaugeWithLabels(key("offers"), float32(round.Offers), labels)
		if quiet {
			telemetry.IncrCounterWithLabels(key("rounds_quiet"), 1, labels)
		}
		if round.Incomplete {
			telemetry.IncrCounterWithLabels(key("rounds_incomplete"), 1, labels)
		}
		for _, r := range round.Resources {
			use := float32(r.Used) / float32(max(r.Capacity, 1))
			telemetry.SetGaugeWithLabels(key("use"), use, []gometrics.Label{pool, telemetry.NewLabel("resource", r.Resource)})
		}
	}
}

// RoundFailed counts a round that was rolled back.
func RoundFailed(pool string) {
	telemetry.IncrCounterWithLabels(key("rounds_failed"), 1, []gometrics.Label{telemetry.NewLabel("pool", pool)})
}

// PoolsWaiting reports how many due pools a block left for later.
func PoolsWaiting(count int) {
	telemetry.SetGauge(float32(count), key("pools_waiting")...)
}

func key(name string) []string { return []string{types.ModuleName, name} }
