package bound

import (
	"cmp"
	"fmt"
	"strings"
)

// JSON is the limits on one sort of JSON file.
type JSON struct {
	// Lists has the most entries of the lists under some keys. The empty key is for a list under none, and for the
	// documents of JSON Lines.
	Lists map[string]int
	// ValueBytes is the size of a key or a value, with the space around it.
	ValueBytes int
}

// A Count is how many values JSON has in its lists, and how many in its objects.
type Count struct{ Entries, Fields int }

// Check counts a text that need not be valid JSON. Where it is not, the count holds up to the fault, which is as far
// as a parser gets.
func (j JSON) Check(text string) (Count, error) {
	c := counter{JSON: j, text: text}
	for c.at = 0; c.at < len(text); c.at++ {
		switch text[c.at] {
		case '"':
			if !c.skipString() {
				return c.Count, c.checkValue()
			}
		case '[', '{', ']', '}', ',', ':':
			if err := c.mark(); err != nil {
				return c.Count, err
			}
		}
	}
	if err := c.checkValue(); err != nil {
		return c.Count, err
	}
	if most, limited := j.Lists[""]; limited && c.documents > most {
		return c.Count, fmt.Errorf("the file has %d documents, and the limit is %d; split it", c.documents, most)
	}
	return c.Count, nil
}

// A counter goes from one of JSON's marks of punctuation to the next.
type counter struct {
	JSON
	Count
	text string
	// at is the offset that has been reached, and value that after the last mark.
	at, value int
	// key is what stood before the last mark, if that was a colon.
	key       string
	open      []container
	documents int
}

// A container is a list or an object.
type container struct {
	key           string
	start, values int
}

// skipString goes to the closing quote, and reports whether the line has one.
func (c *counter) skipString() bool {
	for c.at++; c.at < len(c.text) && c.text[c.at] != '\n'; c.at++ {
		if c.text[c.at] == '"' {
			return true
		}
		if c.text[c.at] == '\\' {
			c.at++
		}
	}
	return false
}

func (c *counter) checkValue() error {
	if size := c.at - c.value; size > c.ValueBytes {
		value := strings.TrimLeft(c.text[c.value:], " \t\n")
		return fmt.Errorf("line %d: the value that begins %.20q takes %d bytes, and the limit is %d; shorten it",
			c.line(len(c.text)-len(value)), value, size, c.ValueBytes)
	}
	return nil
}

func (c *counter) mark() error {
	if err := c.checkValue(); err != nil {
		return err
	}
	key, before := c.key, c.text[c.value:c.at]
	c.key, c.value = "", c.at+1
	switch mark := c.text[c.at]; {
	case mark == ':':
		c.key = before
	case mark == '[' || mark == '{':
		if len(c.open) > Depth {
			return tooDeep(c.line(c.at))
		}
		if len(c.open) == 0 {
			c.documents++
		}
		c.open = append(c.open, container{key: key, start: c.at})
	case len(c.open) == 0:
	case mark == ',':
		c.countValue()
	default:
		return c.finish()
	}
	return nil
}

// countValue counts the value that has just ended.
func (c *counter) countValue() {
	inner := &c.open[len(c.open)-1]
	if inner.values++; c.text[inner.start] == '[' {
		c.Entries++
	} else {
		c.Fields++
	}
}

func (c *counter) finish() error {
	inner := &c.open[len(c.open)-1]
	if inner.values > 0 || strings.TrimSpace(c.text[inner.start+1:c.at]) != "" {
		c.countValue()
	}
	c.open = c.open[:len(c.open)-1]
	most, what := Width, "values"
	if c.text[inner.start] == '[' {
		key := strings.Trim(inner.key, "\" \t\n")
		if own, limited := c.Lists[key]; limited {
			most, what = own, cmp.Or(key, "entries")
		}
	}
	if inner.values > most {
		return fmt.Errorf("line %d: there are %d %s, and the limit is %d; give fewer", c.line(inner.start), inner.values, what, most)
	}
	return nil
}

func (c *counter) line(offset int) int { return 1 + strings.Count(c.text[:offset], "\n") }
