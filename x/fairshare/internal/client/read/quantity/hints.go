package quantity

import (
	"fmt"
	"math/big"
	"strings"
)

// Only a size below this many bytes is doubted. Kubernetes itself prints larger ones without a suffix, or
// in thousandths of a byte, as in 3977848422400m. A number without a suffix is doubted for longer, since Slurm
// prints a machine of 2 TiB as 2097152.
const (
	smallestLikelySize     = 1_000_000
	smallestLikelyBareSize = 16_000_000
)

func (r Resource) sizeBelow(q Quantity, bytes int64) bool {
	return r.InBytes() && q.value != nil && q.value.Sign() > 0 && q.value.Cmp(big.NewRat(bytes, 1)) < 0
}

// MissingSuffix returns a notice for a size such as memory=16, or nothing. That is no error, since a pool may
// count its memory in a unit of its own.
func (r Resource) MissingSuffix(q Quantity) string {
	if q.suffix != "" || !r.sizeBelow(q, smallestLikelyBareSize) {
		return ""
	}
	return fmt.Sprintf("%s=%s has no suffix, so it counts as bytes; did you mean %[2]sMi or %[2]sGi?", r.Name, q)
}

// slip refuses a valid quantity that is a billion times off what people mean by it.
func (r Resource) slip(q Quantity) error {
	switch q.suffix {
	case "m":
		if r.sizeBelow(q, smallestLikelySize) {
			return fmt.Errorf("%s=%s is in thousandths of a byte; did you mean %[3]sMi or %[3]sM?", r.Name, q, q.number)
		}
	case "M", "Mi", "Gi":
		if word := r.lastWord(); (word == "cpu" || word == "gpu") && q.value.Sign() > 0 {
			return fmt.Errorf("%s=%s is %s whole units; write %[4]s, or %[4]sm for thousandths", r.Name, q, q.value.FloatString(0), q.number)
		}
	}
	return nil
}

func overflowHint(q Quantity) string {
	if q.suffix == "E" {
		return " (the suffix E means 10^18)"
	}
	return ""
}

// spellingHint says how to write what Kubernetes' parser refused.
func spellingHint(number, suffix string) string {
	const general = "write a number with an optional suffix, such as 2, 1.5, 500m or 16Gi"
	if strings.Count(number, ".") > 1 || !strings.ContainsAny(number, "0123456789") {
		return general
	}
	if strings.HasPrefix(suffix, ",") {
		return "use a point for decimals, and no thousands separator"
	}
	if strings.TrimSpace(suffix) == "m" {
		return "write " + number + "m"
	}
	unit := strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(suffix)), "B")
	letter, isBinary := strings.CutSuffix(unit, "I")
	switch {
	case len(letter) != 1 || !strings.ContainsAny(letter, "KMGTPE"):
		return general
	case isBinary:
		return fmt.Sprintf("write %s%si", number, letter)
	default:
		return fmt.Sprintf("write %[1]s%[2]si (powers of 1024) or %[1]s%[3]s (powers of 1000)", number, letter, strings.Replace(letter, "K", "k", 1))
	}
}
