package listfile

import (
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

// documents visits the entries of JSON or YAML documents.
func (f *file) documents(parse func(name, text string) ([]value, error), text string, visit func(record) error) error {
	documents, err := parse(f.name, text)
	if err != nil {
		return err
	}
	for _, document := range documents {
		if err := f.document(document, visit); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) document(document value, visit func(record) error) error {
	if isSlurm(document) {
		return f.visitSlurm(func(s *slurm) error { return s.readJSON(document) }, visit)
	}
	if nodes, is := kubernetesItems(document); is {
		return f.visitKubernetes(nodes, visit)
	}
	items, err := f.items(document)
	if err == nil {
		err = f.expect(len(items))
	}
	if err != nil {
		return err
	}
	for _, item := range items {
		r, err := f.object(item)
		if err == nil {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// items returns a document's entries. A document is a list, an object that holds the list, or one entry.
func (f *file) items(document value) ([]value, error) {
	isList := func(v value) bool { return slices.Contains(slices.Concat(offers.lists, bids.lists), fold(v.key)) }
	switch {
	case document.shape == list, document.shape == scalar && document.text == "":
		return document.children, nil
	case !slices.ContainsFunc(document.children, isList):
		return []value{document}, nil
	}
	var items []value
	for _, child := range document.children {
		switch {
		case !isList(child):
			return nil, f.at(child.line).errorf("unknown key %.80q; remove it, and keep only the lists of offers and bids", child.key)
		case !slices.Contains(f.kind.lists, fold(child.key)):
		case child.shape != list && (child.shape == object || child.text != ""):
			return nil, f.at(child.line).errorf("%s is not a list; give one object for each %s, with its name in it", child.key, f.kind.noun)
		default:
			items = append(items, child.children...)
		}
	}
	return items, nil
}

// object reads an entry, whose amounts stand beside its name as in a table, or under a key of their own.
func (f *file) object(item value) (record, error) {
	r := record{line: item.line}
	if item.shape != object {
		return r, f.at(item.line).errorf(`this is no %s; give an object such as {"name": "a", "cpu": 4}`, f.kind.noun)
	}
	keys := make([]string, len(item.children))
	for i, child := range item.children {
		if err := f.countColumn(child.line, child.key); err != nil {
			return r, err
		}
		keys[i] = child.key
	}
	name := f.nameAmong(keys)
	for i, child := range item.children {
		if err := f.property(&r, child, i == name); err != nil {
			return r, err
		}
	}
	return r, nil
}

// property reads one key of an entry.
func (f *file) property(r *record, v value, isName bool) error {
	_, mapped := f.Mapping.column(v.key)
	switch key := fold(v.key); {
	case mapped:
	case slices.Contains(f.kind.amounts, key):
		return f.group(r, v, fieldAmount)
	case f.kind.has(fieldWeight) && key == "weights":
		return f.group(r, v, fieldWeight)
	}
	h, err := f.heading(v.key, isName)
	switch {
	case err != nil:
		return f.at(v.line).errorf("%w", err)
	case h.field == fieldIgnored:
		return nil
	case v.shape != object || h.of != "" || !slices.Contains([]field{fieldWeight, fieldFloor, fieldLabel, fieldSelector}, h.field):
		return f.add(r, h, v)
	case len(v.children) == 0:
		return f.add(r, h, value{line: v.line})
	default:
		return f.group(r, v, h.field)
	}
}

// group reads an object with a value for each resource or label key, or a list as on the command line: cpu=4,memory=16Gi.
func (f *file) group(r *record, group value, field field) error {
	if group.shape == list {
		return f.at(group.line).errorf(`%s is a list; give an object such as {"cpu": 4}`, group.key)
	}
	if err := checkCell(group.text); err != nil {
		return f.at(group.line).errorf("%s: %w", group.key, err)
	}
	if group.text != "" {
		entries, err := quantity.SplitList(group.text)
		if err != nil {
			return f.at(group.line).errorf("%s: %w", group.key, err)
		}
		for _, e := range entries {
			group.children = append(group.children, value{line: group.line, key: e.Resource, text: e.Value})
		}
	}
	for _, child := range group.children {
		if err := f.countColumn(child.line, child.key); err != nil {
			return err
		}
		h, err := f.part(field, child.key)
		if err != nil {
			return f.at(child.line).errorf("%w", err)
		}
		if err := f.add(r, h, child); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) add(r *record, h heading, v value) error {
	if h.field == fieldSelector && h.of != "" && v.shape == list {
		v = value{line: v.line, text: strings.Join(v.texts(), ",")}
	}
	if v.shape != scalar && h.field != fieldIgnored {
		return f.at(v.line).errorf("%.80s holds a list or an object; give it one value, or pass %s", h.written, ignoreFlag(h.written))
	}
	if len(r.cells) == bound.Columns {
		return f.at(v.line).errorf("the %s has more than %d keys; give one for each resource", f.kind.noun, bound.Columns)
	}
	r.cells = append(r.cells, cell{v.line, h, v.text})
	return nil
}
