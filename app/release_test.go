package app

import (
	"slices"
	"testing"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
)

// BecomeRelease makes apps that open from now on, until the test ends, handle one more upgrade.
func BecomeRelease(t *testing.T, name string, stores storetypes.StoreUpgrades) {
	t.Helper()
	before := upgrades
	upgrades = append(slices.Clone(before), upgrade{name, stores})
	t.Cleanup(func() { upgrades = before })
}
