package types

import "cosmossdk.io/math"

// LowDepositRounds is the number of rounds to go at which a deposit counts as low.
const LowDepositRounds = 5

// RoundsLeft returns how many more rounds a bid can take part in if each costs charge. It takes part while its
// deposit covers its whole spend. ends is false if the deposit would outlast any count of rounds.
func RoundsLeft(deposit, spend, charge math.Int) (rounds uint64, ends bool) {
	switch {
	case deposit.LT(spend):
		return 0, true
	case !charge.IsPositive():
		return 0, false
	}
	left := deposit.Sub(spend).Quo(charge).AddRaw(1)
	if !left.IsUint64() {
		return 0, false
	}
	return left.Uint64(), true
}
