package quantity

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Resource is a name and its decimals: one whole unit is 10^Decimals stored units.
type Resource struct {
	Name     string
	Decimals uint32
}

// RoundUp returns q in stored units, for a task: it never gets less than was asked.
// The notice is empty unless q was rounded. A likely slip, or more than limit, is an error.
func (r Resource) RoundUp(q Quantity, limit uint64) (stored uint64, notice string, err error) {
	return r.round(q, limit, "up", 1)
}

// RoundDown is RoundUp for an offer, which never promises more than the machine has.
func (r Resource) RoundDown(q Quantity, limit uint64) (stored uint64, notice string, err error) {
	return r.round(q, limit, "down", 0)
}

func (r Resource) round(q Quantity, limit uint64, direction string, carry int64) (uint64, string, error) {
	if q.value == nil {
		return 0, "", nil
	}
	if err := r.slip(q); err != nil {
		return 0, "", err
	}
	units := new(big.Int).SetUint64(r.unit())
	units, rest := units.QuoRem(units.Mul(units, q.value.Num()), q.value.Denom(), new(big.Int))
	if rest.Sign() != 0 {
		units.Add(units, big.NewInt(carry))
	}
	if !units.IsUint64() || units.Uint64() > limit {
		return 0, "", fmt.Errorf("%s=%s is too large; give at most %s%s", r.Name, q, r.Format(limit), overflowHint(q))
	}
	stored := units.Uint64()
	if rest.Sign() == 0 {
		return stored, "", nil
	}
	return stored, fmt.Sprintf("%s=%s is rounded %s to %s, as %s is counted in steps of %s",
		r.Name, q, direction, r.Format(stored), r.Name, r.Format(1)), nil
}

// unit returns the stored units in a whole unit.
func (r Resource) unit() uint64 { return types.Resource(r).Unit() }

// Whole returns stored units in whole units.
func (r Resource) Whole(stored uint64) *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).SetUint64(stored), new(big.Int).SetUint64(r.unit()))
}

// InBytes reports whether the resource's name says that it is a size, such as memory or ephemeral-storage.
func (r Resource) InBytes() bool {
	switch r.lastWord() {
	case "memory", "mem", "ram", "vram", "storage", "disk":
		return true
	}
	return strings.HasPrefix(r.Name, "hugepages-")
}

func (r Resource) lastWord() string {
	return strings.ToLower(r.Name[strings.LastIndexAny(r.Name, "/._-")+1:])
}

type multiple struct {
	suffix string
	size   uint64
}

var (
	binary  = []multiple{{"Ei", 1 << 60}, {"Pi", 1 << 50}, {"Ti", 1 << 40}, {"Gi", 1 << 30}, {"Mi", 1 << 20}, {"Ki", 1 << 10}}
	decimal = []multiple{{"E", 1e18}, {"P", 1e15}, {"T", 1e12}, {"G", 1e9}, {"M", 1e6}}
)

// Format writes stored units exactly, as a quantity that Parse reads back: 0.5, 16Gi, 500M.
func (r Resource) Format(stored uint64) string {
	whole, fraction := stored/r.unit(), stored%r.unit()
	text := strconv.FormatUint(whole, 10)
	if fraction != 0 {
		return text + strings.TrimRight(fmt.Sprintf(".%0*d", min(r.Decimals, MaxDecimals), fraction), "0")
	}
	if whole == 0 || !r.InBytes() {
		return text
	}
	for _, multiples := range [][]multiple{binary, decimal} {
		for _, m := range multiples {
			if whole%m.size != 0 {
				continue
			}
			if short := strconv.FormatUint(whole/m.size, 10) + m.suffix; len(short) <= len(text) {
				text = short
			}
			break
		}
	}
	return text
}

// Human is Format for tables. It shortens a long size to two decimals, marked "~" if that loses anything.
func (r Resource) Human(stored uint64) string {
	exact := r.Format(stored)
	if !r.InBytes() || len(exact) <= len("999Gi") {
		return exact
	}
	for _, m := range binary {
		if stored/r.unit() < m.size {
			continue
		}
		size := new(big.Rat).SetFrac(new(big.Int).SetUint64(stored), new(big.Int).SetUint64(m.size*r.unit()))
		text := strings.TrimSuffix(strings.TrimRight(size.FloatString(2), "0"), ".") + m.suffix
		if digits, _ := size.FloatPrec(); digits > 2 {
			return "~" + text
		}
		return text
	}
	return exact
}
