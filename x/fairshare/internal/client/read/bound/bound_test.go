package bound

import (
	"encoding/json"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"
)

// The count of JSON equals what its parser finds.
func FuzzJSON(f *testing.F) {
	for _, seed := range []string{`[]`, `[ ]`, `[[],{}]`, `{"a": [1, 2, {"b": null}], "c": {}}`, `["a,\"]", "\\", ":{"]`, `"`, `]]`, `["\`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := JSON{ValueBytes: ValueBytes}.Check(text)
		if err != nil || !json.Valid([]byte(text)) {
			return
		}
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.UseNumber()
		var want Count
		countTokens(t, decoder, &want)
		require.Equal(t, want, got)
	})
}

func countTokens(t *testing.T, decoder *json.Decoder, count *Count) {
	t.Helper()
	token, err := decoder.Token()
	require.NoError(t, err)
	if _, opens := token.(json.Delim); !opens {
		return
	}
	for decoder.More() {
		if token == json.Delim('[') {
			count.Entries++
		} else {
			count.Fields++
			countTokens(t, decoder, count) // the key
		}
		countTokens(t, decoder, count)
	}
	_, err = decoder.Token()
	require.NoError(t, err)
}

// The count of YAML bounds what its parser builds: a value is at most a key, itself and an object around the two.
func FuzzYAML(f *testing.F) {
	for _, seed := range []string{"- - - a", "a:\nb:\nc:", "{a,b,c,d}", "[a: 1, b: 2, c: 3]", "? \n? \n? ", `[{"a":1,"b":[]}]`, "-\u2028-\u2028-\u2028-"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var document yaml.Node
		if yaml.Unmarshal([]byte(text), &document) == nil {
			require.LessOrEqual(t, nodes(&document), 2+3*yamlValues(text))
		}
	})
}

func nodes(node *yaml.Node) int {
	count := 1
	for _, child := range node.Content {
		count += nodes(child)
	}
	return count
}

func TestYAMLCountsAValueOnceInEitherStyle(t *testing.T) {
	require.Equal(t, 3, yamlValues("- name: gpu-1\n  endpoint: http://a:1\n"))
	require.Equal(t, 3, yamlValues("- {name: gpu-1, endpoint: http://a:1}\n"))
}

func TestReadReturnsAllWhateverWasExpected(t *testing.T) {
	for _, size := range []int{0, 1, 256 << 10, 256<<10 + 1, 1 << 20} {
		text := strings.Repeat("abcdefg", size)[:size]
		for _, expected := range []int{0, size / 2, size, 2 * size} {
			data, err := read("-", iotest.HalfReader(strings.NewReader(text)), int64(expected))
			require.NoError(t, err)
			require.Equal(t, text, string(data))
		}
	}
	_, err := Read("-", iotest.ErrReader(io.ErrUnexpectedEOF))
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
}

func TestALongMessageKeepsBothEnds(t *testing.T) {
	short := Message("line 1: " + strings.Repeat("€", 10_000) + "; shorten it")
	require.Regexp(t, `^line 1: €+ \.\.\. €+; shorten it$`, short)
	require.True(t, utf8.ValidString(short))
	require.Less(t, len(short), 1010)
}
