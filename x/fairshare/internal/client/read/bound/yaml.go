package bound

import (
	"fmt"

	"go.yaml.in/yaml/v3"
)

// YAML checks a text before it is parsed, as the parser builds a whole document before it returns any of it.
func YAML(text string) error {
	if err := Text(text); err != nil {
		return err
	}
	if values := yamlValues(text); values > YAMLValues {
		return fmt.Errorf("the file has about %d values, and YAML has at most %d; use JSON or CSV", values, YAMLValues)
	}
	return nil
}

// yamlValues counts the marks that begin a value or a comment, which takes as much memory. It cannot tell those in
// quotes, so it may count too many.
func yamlValues(text string) (values int) {
	braces, counted := 0, false // Between braces, a value is counted by the mark before its key.
	for i := range len(text) {
		switch mark := text[i]; mark {
		case '{':
			values, braces, counted = values+1, braces+1, true
		case '}':
			braces = max(0, braces-1)
		case ',':
			values, counted = values+1, braces > 0
		case '[', '#':
			if i == 0 || mark == '[' || text[i-1] != '#' {
				values, counted = values+1, false
			}
		case '-', '?', ':':
			// Any byte that is not plain ASCII may begin a space or a line break, here or in UTF-16.
			if i+1 < len(text) && text[i+1] > ' ' && text[i+1] <= '~' {
				continue
			}
			if mark != ':' || !counted {
				values++
			}
			counted = false
		}
	}
	return values
}

// An Expansion counts the documents of a YAML file as if their aliases were written out.
type Expansion struct{ values, bytes int }

// Add counts a document, and stops at the first limit that it passes.
func (e *Expansion) Add(document *yaml.Node) error { return e.add(document, 0, 0) }

// add blames the line of the outermost alias, if it has come through one.
func (e *Expansion) add(node *yaml.Node, depth, line int) error {
	at := line
	if line == 0 {
		at = node.Line
	}
	const wayOut = "use fewer aliases, or split the file"
	e.values, e.bytes = e.values+1, e.bytes+len(node.Value)
	switch {
	case depth > Depth:
		return tooDeep(at)
	case e.values > Values:
		return fmt.Errorf("line %d: with its aliases written out, the file has more than %d values; %s", at, Values, wayOut)
	case e.bytes > TextBytes:
		return fmt.Errorf("line %d: with its aliases written out, the file has more than %d MiB; %s", at, TextBytes>>20, wayOut)
	case node.Kind == yaml.AliasNode:
		return e.add(node.Alias, depth+1, at)
	}
	for i, child := range node.Content {
		if node.Kind == yaml.MappingNode && i%2 == 0 {
			e.bytes += len(child.Value) // A key is only ever read as text.
		} else if err := e.add(child, depth+1, line); err != nil {
			return err
		}
	}
	return nil
}
