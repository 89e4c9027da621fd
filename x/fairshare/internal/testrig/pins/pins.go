// Package pins holds results still while the code that computes them changes.
//
// A package's pins are the lines of its testdata/pins.txt, one for each test. If a test no longer matches its line,
// a consensus result has changed: undo the change, or raise types.ConsensusVersion. To pin new results on purpose,
// delete those lines, or the whole file, and run the tests with FAIRSHARE_LONG=1. They write what is missing, and fail once.
package pins

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const path = "testdata/pins.txt"

// Long reports whether this is `make test-long`, which checks the pins of the largest problems too.
func Long() bool { return os.Getenv("FAIRSHARE_LONG") != "" }

// Require compares a digest of some results with the test's line. The note is pinned beside it, to show a reader what
// the test reached. Tests that call it must not run in parallel.
func Require(t *testing.T, note string, results ...any) {
	t.Helper()
	digest := sha256.New()
	write(digest, reflect.ValueOf(results))
	line := fmt.Sprintf("%s %x %s\n", t.Name(), digest.Sum(nil)[:12], note)

	file, err := os.ReadFile(path)
	if !errors.Is(err, fs.ErrNotExist) {
		require.NoError(t, err)
	}
	lines := slices.Collect(strings.Lines(string(file)))
	if i := slices.IndexFunc(lines, func(l string) bool { return strings.HasPrefix(l, t.Name()+" ") }); i >= 0 {
		require.Equal(t, lines[i], line, "a result has changed; if that is meant, delete its line in %s and run the test again", path)
		return
	}
	lines = append(lines, line)
	slices.Sort(lines)
	require.NoError(t, os.MkdirAll("testdata", 0o750))
	require.NoError(t, os.WriteFile(path, []byte(strings.Join(lines, "")), 0o600))
	t.Errorf("wrote a line of %s; commit it", path)
}

// write leaves out the fields that are zero, so a new field moves no pin until something sets it.
func write(w io.Writer, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if !v.IsNil() {
			write(w, v.Elem())
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			write(w, v.Index(i))
		}
	case reflect.Struct:
		if opaque, ok := reflect.TypeAssert[fmt.Stringer](v); ok { // an amount, a price or a time
			fmt.Fprint(w, opaque)
			break
		}
		for i := range v.NumField() {
			if field := v.Field(i); !field.IsZero() && (field.Kind() != reflect.Slice || field.Len() > 0) {
				fmt.Fprint(w, v.Type().Field(i).Name, "=")
				write(w, field)
			}
		}
	default:
		fmt.Fprint(w, v)
	}
	fmt.Fprint(w, ";")
}
