package input

import (
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
)

// maxKeys is far more than an entry can use, and keeps the search for a repeated key short.
const maxKeys = 256

// documents visits the entries of JSON or YAML documents.
func (f *file) documents(parse func(name, text string) ([]value, error), text string, visit func(record) error) error {
	documents, err := parse(f.name, text)
	if err != nil {
		return err
	}
	for _, document := range documents {
		items, read, err := f.items(document)
		if err != nil {
			return err
		}
		for _, item := range items {
			r, err := read(item)
			if err == nil {
				err = visit(r)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// items returns a document's entries and how to read them. A document is a list, an object that holds the
// list, one entry, or what kubectl prints.
func (f *file) items(document value) ([]value, func(value) (record, error), error) {
	isList := func(v value) bool { return slices.Contains(slices.Concat(offers.lists, bids.lists), fold(v.key)) }
	switch {
	case document.shape == list, document.shape == scalar && document.text == "":
		return document.children, f.object, nil
	case document.get("kind").text != "" && document.get("apiVersion").text != "":
		nodes, err := f.schedulable(document)
		return nodes, f.node, err
	case !slices.ContainsFunc(document.children, isList):
		return []value{document}, f.object, nil
	}
	var items []value
	for _, child := range document.children {
		switch {
		case !isList(child):
			return nil, nil, f.at(child.line).errorf("unknown key %.80q; remove it, and keep only the lists of offers and bids", child.key)
		case !slices.Contains(f.kind.lists, fold(child.key)):
		case child.shape != list && (child.shape == object || child.text != ""):
			return nil, nil, f.at(child.line).errorf("%s is not a list; give one object for each %s, with its name in it", child.key, f.kind.noun)
		default:
			items = append(items, child.children...)
		}
	}
	return items, f.object, nil
}

// object reads an entry, whose amounts stand beside its name as in a table, or under a key of their own.
func (f *file) object(item value) (record, error) {
	r := record{line: item.line}
	if item.shape != object {
		return r, f.at(item.line).errorf(`this is no %s; give an object such as {"name": "a", "cpu": 4}`, f.kind.noun)
	}
	for _, child := range item.children {
		var err error
		switch key := fold(child.key); {
		case slices.Contains(f.kind.amounts, key):
			err = f.group(&r, child, fieldAmount)
		case slices.Contains(f.kind.fields, fieldWeight) && (key == "weights" || (key == "weight" && child.shape == object)):
			err = f.group(&r, child, fieldWeight)
		default:
			var c column
			if c, err = f.column(child.key); err != nil {
				return r, f.at(child.line).errorf("%w", err)
			}
			err = f.add(&r, c, child)
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}

// group reads an object with a value for each resource, or a list as on the command line: cpu=4,memory=16Gi.
func (f *file) group(r *record, group value, field field) error {
	if group.shape == list {
		return f.at(group.line).errorf(`%s is a list; give an object such as {"cpu": 4}`, group.key)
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
		resource, err := f.resource(child.key)
		if err != nil {
			return f.at(child.line).errorf("%w", err)
		}
		if err := f.add(r, column{field, resource}, child); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) add(r *record, c column, v value) error {
	if v.shape != scalar {
		return f.at(v.line).errorf("%s holds a list or an object; give it one value", c)
	}
	if len(r.cells) == maxKeys {
		return f.at(v.line).errorf("the %s has more than %d keys; give one for each resource", f.kind.noun, maxKeys)
	}
	r.cells = append(r.cells, cell{v.line, c, v.text})
	return nil
}
