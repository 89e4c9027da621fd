package allocate

import (
	"fmt"
	"slices"
	"strings"
)

// A Policy is a rule that turns claims into whole tasks.
type Policy int

const (
	// PDRF takes the floor of each entitlement, runs the heuristic pass over
	// the claims that hold a task and would pass over no waiting claim, and fills
	// by share after.
	PDRF Policy = iota
	// MinMax fills from zero by share after: Sequential Min-Max.
	MinMax
	// DRF fills from zero by share before, dropping claims that no longer fit.
	DRF
	// PaperPDRF is the floor of each entitlement.
	PaperPDRF
	// PaperHeuristic is PaperPDRF and then the heuristic pass over all claims.
	PaperHeuristic
	// PaperDRF fills by share before and ends at the first task that does not fit.
	PaperDRF
)

var policyNames = []string{"pdrf", "minmax", "drf", "paper-pdrf", "paper-heuristic", "paper-drf"}

// Policies returns every policy, the default first.
func Policies() []Policy {
	return []Policy{PDRF, MinMax, DRF, PaperPDRF, PaperHeuristic, PaperDRF}
}

// ParsePolicy is the inverse of [Policy.String].
func ParsePolicy(name string) (Policy, error) {
	i := slices.Index(policyNames, name)
	if i < 0 {
		return 0, fmt.Errorf("unknown policy %q: use one of %s", name, strings.Join(policyNames, ", "))
	}
	return Policy(i), nil
}

// String returns the policy's name, such as "pdrf" or "paper-drf".
func (p Policy) String() string {
	if !p.known() {
		return fmt.Sprintf("Policy(%d)", int(p))
	}
	return policyNames[p]
}

func (p Policy) known() bool { return p >= 0 && int(p) < len(policyNames) }
