package listfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A tree costs far more memory than its text, and YAML's aliases can multiply it.
const (
	maxValues   = 5_000_000
	maxDepth    = 64
	maxYAMLSize = 16 << 20
)

type shape uint8

const (
	scalar shape = iota
	list
	object
)

// A value is a part of a JSON or YAML document. A scalar keeps its text as written, so that no number
// passes through a float, and null is the empty text.
type value struct {
	line      int
	shape     shape
	key, text string
	children  []value
}

// get returns the value at a path of keys, or the zero value.
func (v value) get(path ...string) value {
	for _, key := range path {
		i := slices.IndexFunc(v.children, func(child value) bool { return child.key == key })
		if i < 0 {
			return value{}
		}
		v = v.children[i]
	}
	return v
}

// has reports whether an object has a key, even with an empty value.
func (v value) has(key string) bool { return v.get(key).key != "" }

// texts returns the items of a list, or a scalar as a list of one.
func (v value) texts() []string {
	if v.shape == scalar {
		return []string{v.text}
	}
	texts := make([]string, len(v.children))
	for i, child := range v.children {
		texts[i] = child.text
	}
	return texts
}

// A budget counts the values of a file.
type budget int

func (b *budget) spend(at Place, depth int) error {
	if *b++; *b > maxValues {
		return at.errorf("the file has more than %d values; split it, or use CSV", maxValues)
	}
	if depth > maxDepth {
		return at.errorf("values are nested more than %d deep; give a list of objects", maxDepth)
	}
	return nil
}

type jsonParser struct {
	budget
	*json.Decoder
	text   string
	place  Place
	offset int
}

// parseJSON returns the one document of a JSON file, or the many of JSON Lines.
func parseJSON(name, text string) ([]value, error) {
	p := jsonParser{Decoder: json.NewDecoder(strings.NewReader(text)), text: text, place: Place{name, 1}}
	p.UseNumber()
	var documents []value
	for strings.TrimSpace(text[p.offset:]) != "" {
		v, err := p.value(0)
		if err != nil {
			return nil, err
		}
		documents = append(documents, v)
	}
	return documents, nil
}

func (p *jsonParser) next() (json.Token, error) {
	token, err := p.Token()
	end := int(p.InputOffset())
	p.place.Line, p.offset = p.place.Line+strings.Count(p.text[p.offset:end], "\n"), end
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, p.place.errorf("the JSON ends too soon; check that the file is whole")
	case err != nil:
		return nil, p.place.errorf("this is not JSON: %w", err)
	}
	return token, nil
}

func (p *jsonParser) value(depth int) (value, error) {
	token, err := p.next()
	if err == nil {
		err = p.spend(p.place, depth)
	}
	v := value{line: p.place.Line}
	switch {
	case err != nil || token == nil:
		return v, err
	case token == json.Delim('['):
		v.shape = list
	case token == json.Delim('{'):
		v.shape = object
	default:
		v.text = fmt.Sprint(token)
		return v, nil
	}
	for p.More() {
		var key json.Token
		if v.shape == object {
			if key, err = p.next(); err != nil {
				return v, err
			}
		}
		child, err := p.value(depth + 1)
		if err != nil {
			return v, err
		}
		child.key, _ = key.(string)
		v.children = append(v.children, child)
	}
	_, err = p.next()
	return v, err
}

var yamlStart = regexp.MustCompile(`(?m)\A(\s*#.*\n)*\s*(---|-\s|[\w"']+:(\s|$))`)

type yamlParser struct {
	budget
	name string
}

func parseYAML(name, text string) ([]value, error) {
	if len(text) > maxYAMLSize {
		return nil, fmt.Errorf("%s is YAML of more than %d MiB; use JSON or CSV", name, maxYAMLSize>>20)
	}
	p := yamlParser{name: name}
	var documents []value
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, yamlError(name, text, err)
		}
		v, err := p.value(&document, 0)
		if err != nil {
			return nil, err
		}
		documents = append(documents, v.children...)
	}
}

// unseen are the faults in YAML that look like spaces, of which its parser says only that a token is wrong.
var unseen = []struct {
	pattern *regexp.Regexp
	cause   string
}{
	{regexp.MustCompile(`(?m)^[ -]*\t[ \t]*[^\s#]`), "the line is indented with a tab, which YAML forbids; indent with spaces"},
	{regexp.MustCompile(`(?m)^(?:[ -]*|[^#\n]*:)\x{A0}`), "the line has a no-break space, which YAML takes for a letter; type a plain space"},
}

func yamlError(name, text string, err error) error {
	for _, fault := range unseen {
		if at := fault.pattern.FindStringIndex(text); at != nil {
			return Place{name, 1 + strings.Count(text[:at[0]], "\n")}.errorf("%s", fault.cause)
		}
	}
	return fmt.Errorf("%s is not YAML: %s", name, strings.TrimPrefix(err.Error(), "yaml: "))
}

func (p *yamlParser) value(node *yaml.Node, depth int) (value, error) {
	v := value{line: node.Line, shape: list}
	if err := p.spend(Place{p.name, node.Line}, depth); err != nil {
		return v, err
	}
	switch node.Kind {
	case yaml.AliasNode:
		return p.value(node.Alias, depth+1)
	case yaml.MappingNode:
		return p.mapping(node, depth)
	case yaml.ScalarNode:
		if v.shape = scalar; node.ShortTag() != "!!null" {
			v.text = node.Value
		}
	default:
	}
	for _, item := range node.Content {
		child, err := p.value(item, depth+1)
		if err != nil {
			return v, err
		}
		v.children = append(v.children, child)
	}
	return v, nil
}

// mapping also resolves "<<: *anchor", whose keys yield to those that are there already.
func (p *yamlParser) mapping(node *yaml.Node, depth int) (value, error) {
	v := value{line: node.Line, shape: object}
	var merged []value
	taken := map[string]bool{}
	for pair := range slices.Chunk(node.Content, 2) {
		child, err := p.value(pair[1], depth+1)
		switch child.key = pair[0].Value; {
		case err != nil:
			return v, err
		case pair[0].ShortTag() != "!!merge":
			v.children, taken[child.key] = append(v.children, child), true
		case child.shape == list:
			merged = append(merged, child.children...)
		default:
			merged = append(merged, child)
		}
	}
	for _, source := range merged {
		for _, child := range source.children {
			if !taken[child.key] {
				v.children, taken[child.key] = append(v.children, child), true
			}
		}
	}
	return v, nil
}
