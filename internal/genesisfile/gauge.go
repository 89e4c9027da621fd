package genesisfile

import "fmt"

const (
	maxDepth = 64
	// bytesPerValue is the least that values must average, spaces aside. Those of an export take twice as much. A
	// list of empty entries takes far less, and each entry would be decoded into a whole record.
	bytesPerValue = 8

	wayOut = "if the file is sound, raise --" + flagMaxMiB
)

// limits bound the shapes of JSON that cost far more to decode than their size suggests.
type limits struct {
	size int64
	// length bounds a string or a number. The time to parse an amount grows as the square of its digits.
	length int64
	// entries bounds one list or object.
	entries int64
	// spareValues may be any size, before bytesPerValue applies.
	spareValues int64
}

func limitsFor(maxMiB uint32) limits {
	size := int64(maxMiB) << 20
	return limits{size: size, length: size / 512, entries: size / 1024, spareValues: size / 2048}
}

// A gauge measures the JSON that is written to it, and fails as soon as that passes a limit. It leaves syntax to the
// decoder.
type gauge struct {
	limits limits

	size, spaces, newlines, values int64
	// valueStart is the size at the last bracket or comma.
	valueStart int64
	// entries counts, for each list or object that is open, its entries so far. The outermost is at 1.
	entries           [maxDepth + 1]int64
	depth             int
	inString, escaped bool
}

func (g *gauge) Write(text []byte) (int, error) {
	for _, c := range text {
		g.size++
		switch {
		case g.escaped:
			g.escaped = false
		case c == '"':
			g.inString = !g.inString
		case g.inString:
			g.escaped = c == '\\'
		case c == '\n':
			g.newlines++
		case c <= ' ':
			g.spaces++
		case c == ',' || c == '{' || c == '[' || c == '}' || c == ']':
			if err := g.punctuate(c); err != nil {
				return 0, err
			}
		}
	}
	return len(text), g.check()
}

func (g *gauge) punctuate(c byte) error {
	if err := g.check(); err != nil {
		return err
	}
	g.valueStart = g.size
	switch c {
	case '}', ']':
		g.depth = max(g.depth-1, 0)
		return nil
	case '{', '[':
		if g.depth == maxDepth {
			return fmt.Errorf("line %d: lists and objects are nested more than %d deep, which no genesis needs", g.newlines+1, maxDepth)
		}
		g.depth++
		g.entries[g.depth] = 0
	}
	g.entries[g.depth]++
	g.values++
	return nil
}

func (g *gauge) check() error {
	var excess string
	switch {
	case g.size > g.limits.size:
		excess = fmt.Sprintf("the file has more than %d MiB", g.limits.size>>20)
	case g.size-g.valueStart > g.limits.length:
		excess = fmt.Sprintf("a value is longer than %d bytes", g.limits.length)
	case g.entries[g.depth] > g.limits.entries:
		excess = fmt.Sprintf("a list or object has more than %d entries", g.limits.entries)
	case (g.values-g.limits.spareValues)*bytesPerValue > g.size-g.spaces-g.newlines:
		excess = fmt.Sprintf("too many entries are empty: %d values average under %d bytes", g.values, bytesPerValue)
	default:
		return nil
	}
	return fmt.Errorf("line %d: %s; %s", g.newlines+1, excess, wayOut)
}
