package app

import "testing"

// BecomeRelease makes apps that open from now on, until the test ends, handle the upgrade of that name.
func BecomeRelease(t *testing.T, name string) {
	t.Helper()
	before := upgradeName
	upgradeName = name
	t.Cleanup(func() { upgradeName = before })
}
