package guard

import (
	"fmt"
	"time"

	"cosmossdk.io/math"
	cmttypes "github.com/cometbft/cometbft/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

const (
	day  = 24 * time.Hour
	year = 366 * day
)

// A bound keeps some parameters where a block can be made, a bid cancelled, stake unbonded and the vote undone.
// It applies only when they change, so a genesis may lie outside it, as the short votes of a test chain do.
type bound struct {
	// show names the parameters with their values.
	show func(*params) string
	// check says what they must be, and why, if they are not.
	check func(g *Guard, ctx sdk.Context, p *params) error
	// mend brings them back inside, given those of a new chain.
	mend func(g *Guard, ctx sdk.Context, p, defaults *params) error
}

var bounds = []bound{
	// With these, the costliest cancellation or vote takes well under the least gas of a block.
	between("block.max_gas", func(p *params) *int64 { return &p.comet.Block.MaxGas }, 5e6, 1e10, "ordinary transactions fit in a block, and no block runs for long"),
	between("auth.tx_size_cost_per_byte", func(p *params) *uint64 { return &p.auth.TxSizeCostPerByte }, 1, 100, "a transaction fits in a block"),
	between("auth.sig_verify_cost_secp256k1", func(p *params) *uint64 { return &p.auth.SigVerifyCostSecp256k1 }, 1, 20_000, "a transaction fits in a block"),
	between("auth.sig_verify_cost_ed25519", func(p *params) *uint64 { return &p.auth.SigVerifyCostED25519 }, 1, 20_000, "a transaction fits in a block"),
	between("auth.sig_verify_cost_mldsa65", func(p *params) *uint64 { return &p.auth.SigVerifyCostMlDsa65 }, 1, 20_000, "a transaction fits in a block"),
	between("auth.tx_sig_limit", func(p *params) *uint64 { return &p.auth.TxSigLimit }, 7, 100, "multisig accounts can still sign"),

	between("staking.max_validators", func(p *params) *uint32 { return &p.staking.MaxValidators }, 1, cmttypes.MaxVotesCount, "CometBFT can count their votes"),
	between("staking.historical_entries", func(p *params) *uint32 { return &p.staking.HistoricalEntries }, 0, 100_000, "lowering it again does not stall a block"),
	between("staking.unbonding_time", func(p *params) *time.Duration { return &p.staking.UnbondingTime }, time.Hour, year, "stake can be slashed for a late-found fault, and still comes back"),
	between("evidence.max_age_num_blocks", func(p *params) *int64 { return &p.comet.Evidence.MaxAgeNumBlocks }, 1, 1e9, "heights do not overflow"),
	between("slashing.signed_blocks_window", func(p *params) *int64 { return &p.slashing.SignedBlocksWindow }, 20, 1e7, "one missed block jails nobody"),
	decBetween("slashing.min_signed_per_window", func(p *params) *math.LegacyDec { return &p.slashing.MinSignedPerWindow }, "0", "0.95", "one missed block jails nobody"),
	decBetween("slashing.slash_fraction_downtime", func(p *params) *math.LegacyDec { return &p.slashing.SlashFractionDowntime }, "0", "0.5", "a validator can come back"),
	between("slashing.downtime_jail_duration", func(p *params) *time.Duration { return &p.slashing.DowntimeJailDuration }, time.Nanosecond, year, "a validator can come back"),

	between("gov.voting_period", func(p *params) *time.Duration { return p.gov.VotingPeriod }, time.Minute, 90*day, "there is time to vote, and the next vote is not far off"),
	between("gov.max_deposit_period", func(p *params) *time.Duration { return p.gov.MaxDepositPeriod }, time.Minute, year, "there is time to deposit, and deposits come back"),
	textBetween("gov.min_deposit_ratio", func(p *params) *string { return &p.gov.MinDepositRatio }, "0", "1", "deposits can be made"),
	textBetween("gov.quorum", func(p *params) *string { return &p.gov.Quorum }, "0", "0.9", "a few absent voters block nothing"),
	textBetween("gov.threshold", func(p *params) *string { return &p.gov.Threshold }, "0", "0.9", "a few voters block nothing"),
	textBetween("gov.veto_threshold", func(p *params) *string { return &p.gov.VetoThreshold }, "0.1", "1", "a few voters block nothing"),

	blockSize, keyTypes, bondDenom, minDeposit,
}

// checkBounds judges the parameters that differ.
func (g *Guard) checkBounds(ctx sdk.Context, was, next *params) error {
	for _, b := range bounds {
		if b.show(was) == b.show(next) {
			continue
		}
		if err := b.check(g, ctx, next); err != nil {
			return fmt.Errorf("%s; %w", b.show(next), err)
		}
	}
	return checkUndoable(was, next)
}

// checkUndoable refuses the two changes that no later vote could take back.
func checkUndoable(was, next *params) error {
	if from, to := was.comet.ABCI.VoteExtensionsEnableHeight, next.comet.ABCI.VoteExtensionsEnableHeight; from != to && to != 0 {
		return fmt.Errorf("abci.vote_extensions_enable_height is %d; leave it at %d, as no vote could turn extensions off again", to, from)
	}
	governs := func(p *params) bool {
		return p.comet.Authority.Authority == "" || p.comet.Authority.Authority == governance.String()
	}
	if governs(was) && !governs(next) {
		return fmt.Errorf("auth.authority is %s; leave it empty, as no vote could take the parameters back from that account", next.comet.Authority.Authority)
	}
	return nil
}

// between bounds a number or a time.
func between[T ~int64 | uint32 | uint64](name string, field func(*params) *T, low, high T, so string) bound {
	return ranged(name, field, fmt.Sprintf("from %v to %v, so that %s", low, high, so), func(value T) bool { return low <= value && value <= high })
}

func decBetween(name string, field func(*params) *math.LegacyDec, low, high, so string) bound {
	return ranged(name, field, fmt.Sprintf("from %s to %s, so that %s", low, high, so), func(value math.LegacyDec) bool { return isBetween(value.String(), low, high) })
}

// textBetween bounds a fraction that is kept as text, which its module may never have parsed.
func textBetween(name string, field func(*params) *string, low, high, so string) bound {
	return ranged(name, field, fmt.Sprintf("from %s to %s, so that %s", low, high, so), func(value string) bool { return isBetween(value, low, high) })
}

func isBetween(text, low, high string) bool {
	value, err := math.LegacyNewDecFromStr(text)
	return err == nil && value.GTE(math.LegacyMustNewDecFromStr(low)) && value.LTE(math.LegacyMustNewDecFromStr(high))
}

func ranged[T any](name string, field func(*params) *T, want string, holds func(T) bool) bound {
	return bound{
		show: func(p *params) string { return fmt.Sprintf("%s is %.80s", name, fmt.Sprint(*field(p))) },
		check: func(_ *Guard, _ sdk.Context, p *params) error {
			if holds(*field(p)) {
				return nil
			}
			return fmt.Errorf("give a value %s", want)
		},
		mend: func(_ *Guard, _ sdk.Context, p, defaults *params) error {
			*field(p) = *field(defaults)
			return nil
		},
	}
}
