package update

import (
	"reflect"
	"slices"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

// merge copies the named fields of given into record. It changes nothing that either points to.
func merge[T any](record, given T, fields []string) (T, error) {
	known := Fields[T]()
	for i, name := range fields {
		if !slices.Contains(known, name) {
			return record, sdkerrors.ErrInvalidRequest.Wrapf("unknown field %.80q; name any of %s", name, strings.Join(known, ", "))
		}
		if slices.Contains(fields[:i], name) {
			return record, namedTwice(name)
		}
	}
	for _, l := range leaves(reflect.TypeFor[T]()) {
		value := l.in(reflect.ValueOf(&given).Elem())
		if slices.Contains(fields, l.name) {
			l.in(reflect.ValueOf(&record).Elem()).Set(value)
		} else if !isEmpty(value) { // Whoever votes on the message would expect it to count.
			return record, notNamed(l.name)
		}
	}
	return record, nil
}

func namedTwice(name string) error {
	return sdkerrors.ErrInvalidRequest.Wrapf("the field %q is named twice; name it once", name)
}

func notNamed(name string) error {
	return sdkerrors.ErrInvalidRequest.Wrapf("%.80q has a value but is not among the fields; name it there, or leave it empty", name)
}

// Fields lists the names that a message may give for a record. They are read from the generated type, so that a new
// field needs no entry here.
func Fields[T any]() (names []string) {
	for _, l := range leaves(reflect.TypeFor[T]()) {
		names = append(names, l.name)
	}
	return names
}

// A leaf is a field of a record, or of an optional part of it such as its history.
type leaf struct {
	// name is as in the proto file, after that of the part and a dot.
	name string
	path []int
}

func leaves(record reflect.Type) (all []leaf) {
	for field := range record.Fields() {
		_, tail, _ := strings.Cut(field.Tag.Get("protobuf"), ",name=")
		name, _, _ := strings.Cut(tail, ",")
		if field.Type.Kind() != reflect.Pointer || field.Type.Elem().PkgPath() != record.PkgPath() {
			all = append(all, leaf{name, field.Index})
			continue
		}
		for _, inner := range leaves(field.Type.Elem()) {
			all = append(all, leaf{name + "." + inner.name, slices.Concat(field.Index, inner.path)})
		}
	}
	return all
}

// in returns the leaf of a record. The record gets its own copy of the part that holds it, which may have been absent.
func (l leaf) in(record reflect.Value) reflect.Value {
	last := len(l.path) - 1
	for _, i := range l.path[:last] {
		part := record.Field(i)
		own := reflect.New(part.Type().Elem())
		if !part.IsNil() {
			own.Elem().Set(part.Elem())
		}
		part.Set(own)
		record = own.Elem()
	}
	return record.Field(l.path[last])
}

// isEmpty allows for what an encoding makes of a zero value: an empty list, or a coin of 0 without a denom.
func isEmpty(value reflect.Value) bool {
	if coin, is := reflect.TypeAssert[sdk.Coin](value); is {
		return coin.Denom == "" && (coin.IsNil() || coin.IsZero())
	}
	return value.IsZero() || (value.Kind() == reflect.Slice && value.Len() == 0)
}
