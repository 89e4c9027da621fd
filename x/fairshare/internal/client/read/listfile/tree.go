package listfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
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

type jsonParser struct {
	*json.Decoder
	text   string
	place  Place
	offset int
}

// parseJSON returns the one document of a JSON file, or the many of JSON Lines. The text has passed checkJSON.
func parseJSON(name, text string) ([]value, error) {
	p := jsonParser{Decoder: json.NewDecoder(strings.NewReader(text)), text: text, place: Place{name, 1}}
	p.UseNumber()
	var documents []value
	for end := len(strings.TrimRightFunc(text, unicode.IsSpace)); p.offset < end; {
		v, err := p.value()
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

func (p *jsonParser) value() (value, error) {
	token, err := p.next()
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
		child, err := p.value()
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

// anchors has the value of each node that an alias names, so that all its aliases share one.
type anchors map[*yaml.Node]value

func parseYAML(name, text string) ([]value, error) {
	if err := bound.YAML(text); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var (
		documents []value
		expansion bound.Expansion
	)
	for decoder, a := yaml.NewDecoder(strings.NewReader(text)), (anchors{}); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, yamlError(name, text, err)
		}
		if err := expansion.Add(&document); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		documents = append(documents, a.value(&document).children...)
	}
}

// unseen are the faults in YAML that look like spaces, of which its parser says only that a token is wrong.
var unseen = []struct {
	space   string
	pattern *regexp.Regexp
	cause   string
}{
	{"\t", regexp.MustCompile(`^[ -]*\t[ \t]*[^\s#]`), "the line is indented with a tab, which YAML forbids; indent with spaces"},
	{"\u00A0", regexp.MustCompile(`^(?:[ -]*|[^#\n]*:)\x{A0}`), "the line has a no-break space, which YAML takes for a letter; type a plain space"},
}

func yamlError(name, text string, err error) error {
	for _, fault := range unseen {
		at := Place{File: name}
		for line := range strings.Lines(text) {
			if at.Line++; strings.Contains(line, fault.space) && fault.pattern.MatchString(line[:min(len(line), bound.CellBytes)]) {
				return at.errorf("%s", fault.cause)
			}
		}
	}
	return fmt.Errorf("%s is not YAML: %s", name, strings.TrimPrefix(err.Error(), "yaml: "))
}

func (a anchors) value(node *yaml.Node) value {
	v := value{line: node.Line}
	switch node.Kind {
	case yaml.AliasNode:
		if _, known := a[node.Alias]; !known {
			a[node.Alias] = a.value(node.Alias)
		}
		return a[node.Alias]
	case yaml.MappingNode:
		return a.mapping(node)
	case yaml.ScalarNode:
		if node.ShortTag() != "!!null" {
			v.text = node.Value
		}
	default:
		v.shape, v.children = list, make([]value, len(node.Content))
		for i, item := range node.Content {
			v.children[i] = a.value(item)
		}
	}
	return v
}

// mapping also resolves "<<: *anchor", whose keys yield to those that are there already.
func (a anchors) mapping(node *yaml.Node) value {
	v := value{line: node.Line, shape: object, children: make([]value, 0, len(node.Content)/2)}
	var merged []value
	for pair := range slices.Chunk(node.Content, 2) {
		child := a.value(pair[1])
		switch child.key = pair[0].Value; {
		case pair[0].ShortTag() != "!!merge":
			v.children = append(v.children, child)
		case child.shape == list:
			merged = append(merged, child.children...)
		default:
			merged = append(merged, child)
		}
	}
	if merged == nil {
		return v
	}
	taken := map[string]bool{}
	for _, child := range v.children {
		taken[child.key] = true
	}
	for _, source := range merged {
		for _, child := range source.children {
			if !taken[child.key] {
				v.children, taken[child.key] = append(v.children, child), true
			}
		}
	}
	return v
}
