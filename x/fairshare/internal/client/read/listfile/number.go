package listfile

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

var (
	// One mark before exactly three digits is a thousands separator in one country and a decimal mark in the next.
	eitherMark = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)

	// These have one reading. The groups are the whole part and the fraction.
	spellings = []*regexp.Regexp{
		regexp.MustCompile(`^(\d*)(?:[.,](\d+))?$`),
		regexp.MustCompile(`^([1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d+))?$`),
		regexp.MustCompile(`^([1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d+))?$`),
		regexp.MustCompile(`^([1-9]\d{0,2}(?:[ '’]\d{3})+)(?:[.,](\d+))?$`),
	}
	separators = strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "’", "")

	tokensPattern = regexp.MustCompile(`^([\d.]+(?:[eE][+-]?\d+)?)([a-zA-Z][a-zA-Z0-9/:._-]{2,127})?$`)
)

// maxNumberLength has room for the longest amount or price, and a denom.
const maxNumberLength = 320

// plain rewrites a number that a spreadsheet wrote, such as "1 024,5 Gi", as Kubernetes would: 1024.5Gi.
// What it does not recognise comes back unchanged.
func plain(text string, pointMayGroup bool) (string, error) {
	suffix := strings.TrimLeft(text, "0123456789")
	if len(text) > maxNumberLength || !strings.ContainsFunc(suffix, func(r rune) bool { return r < 'A' || r > 'z' }) {
		return text, nil
	}
	// Not NFKC, which would read 10³ as 103.
	text = strings.Map(narrow, text)
	suffix = strings.TrimLeft(text, "0123456789.,'’ ")
	number := strings.TrimSpace(strings.TrimSuffix(text, suffix))
	if eitherMark.MatchString(number) && (pointMayGroup || strings.Contains(number, ",")) {
		whole, fraction := number[:len(number)-4], number[len(number)-3:]
		if fraction = strings.TrimRight("."+fraction, ".0"); len(fraction) == len(".000") {
			fraction += "0"
		}
		return "", fmt.Errorf("%.80q has two readings; write %s%s or %s%s%[3]s", text, separators.Replace(number), suffix, whole, fraction)
	}
	for _, spelling := range spellings {
		if match := spelling.FindStringSubmatch(number); match != nil {
			return strings.TrimSuffix(separators.Replace(match[1])+"."+match[2], ".") + suffix, nil
		}
	}
	return text, nil
}

// narrow turns full-width characters and no-break spaces into ASCII.
func narrow(r rune) rune {
	if r == '\u00A0' || r == '\u202F' || r == '\u2009' || (r >= '！' && r <= '～') {
		return rune(norm.NFKC.String(string(r))[0])
	}
	return r
}

// quantity reads an amount. One without a unit of its own is in that of its heading.
func (f *file) quantity(c cell) (quantity.Quantity, error) {
	text, err := plain(c.text, f.decimalCommas)
	if err != nil {
		return quantity.Quantity{}, err
	}
	if c.unit == "" {
		return quantity.Parse(text)
	}
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	if own := text[len(number):]; own != "" && (own == "m" || units[fold(own)] != c.unit) {
		return quantity.Parse(text)
	}
	q, err := quantity.Parse(number)
	if err != nil {
		return q, err
	}
	digits, _ := q.Rat().FloatPrec()
	return quantity.Parse(q.Rat().FloatString(digits) + c.unit)
}

// tokens reads a whole number and an optional denom. As it has no fraction, 1.000 is never simply 1.
func tokens(text string) (Tokens, error) {
	spelled, err := plain(text, true)
	if err != nil {
		return Tokens{}, err
	}
	if match := tokensPattern.FindStringSubmatch(spelled); match != nil {
		if q, err := quantity.Parse(match[1]); err == nil && q.Rat().IsInt() {
			return Tokens{Amount: q.Rat().Num(), Denom: match[2]}, nil
		}
	}
	return Tokens{}, fmt.Errorf("%.80q is not a whole number of 0 or more; write one such as 100", text)
}

func count(text string) (uint64, error) {
	number, err := tokens(text)
	if err != nil {
		return 0, err
	}
	if number.Denom != "" || !number.Amount.IsInt64() {
		return 0, fmt.Errorf("%.80q is not a number of tasks; give at most %d, or leave it empty", text, int64(math.MaxInt64))
	}
	return number.Amount.Uint64(), nil
}
