package markettest

import (
	"flag"
	"os"
)

// Long reports whether this is `make test-long`.
func Long() bool { return os.Getenv("FAIRSHARE_LONG") != "" }

// SeedRapid makes rapid's properties repeatable and as long as the run allows. Call it from TestMain; flags on
// the command line still win.
func SeedRapid(quickChecks, longChecks string) {
	checks := quickChecks
	if Long() {
		checks = longChecks
	}
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks, "rapid.steps": "60"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}
