package genesis

import (
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// checkRounds confirms that the summaries run up to the pool's last round, and that the last agrees with its result.
func (d *poolDecoder) checkRounds(rounds []types.Round, result state.Result, charged math.Int) error {
	var last types.Round
	for _, round := range rounds {
		if round.Pool != d.Name || round.Number <= last.Number {
			return fmt.Errorf("round %d is out of order or names another pool", round.Number)
		}
		if err := d.checkRound(round); err != nil {
			return fmt.Errorf("round %d: %w", round.Number, err)
		}
		last = round
	}
	tasks := math.ZeroInt()
	for i := range result.Allocations {
		tasks = tasks.Add(math.NewIntFromUint64(result.Allocations[i].Tasks))
	}
	switch {
	case last.Number != d.Round:
		return fmt.Errorf("the pool is at round %d, and its summaries end at %d", d.Round, last.Number)
	case d.Round == 0 && d.AllocationCount+d.HostCount > 0:
		return errors.New("there are allocations or hosts before the first round")
	case d.Round > 0 && (!last.Charged.Amount.Equal(charged) || !last.Tasks.Equal(tasks)):
		return fmt.Errorf("round %d charged %s for %s tasks, and its allocations add up to %s for %s", d.Round, last.Charged, last.Tasks, charged, tasks)
	case tasks.IsPositive() && d.NextRoundAt == nil && d.Status == types.POOL_STATUS_PAUSED:
		return errors.New("a paused pool with leases needs next_round_at, which ends them")
	}
	return nil
}

func (d *poolDecoder) checkRound(round types.Round) error {
	if round.Tasks.IsNil() || round.Tasks.IsNegative() {
		return errors.New("tasks must be 0 or more")
	}
	sound := func(use types.ResourceUse, resource types.Resource) bool {
		return use.Resource == resource.Name && use.Used <= use.Capacity && !use.Price.IsNil() && !use.Price.IsNegative()
	}
	unsound := func(kind types.KindUse) bool { return !slices.EqualFunc(kind.Resources, d.Resources, sound) }
	if len(round.Kinds) > types.MaxKinds {
		return fmt.Errorf("it has more than %d kinds", types.MaxKinds)
	}
	if unsound(types.KindUse{Resources: round.Resources}) || slices.ContainsFunc(round.Kinds, unsound) {
		return errors.New("it must list the pool's resources in order, each within its capacity and with a price")
	}
	return errors.Join(d.checkDenom("charged", round.Charged), checkTotal("charged", round.Charged))
}
