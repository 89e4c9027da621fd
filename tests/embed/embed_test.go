// Package embed_test holds docs/embedding.md and examples/embed to what they promise another chain.
package embed_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	root    = "../.."
	example = root + "/examples/embed"
	module  = "github.com/fairshare-chain/fairshare"
)

// Under another module path the example cannot reach our internal packages, nor lean on our go.mod's directives.
func TestExampleRunsAsAnotherModule(t *testing.T) {
	// This fetches what a first run lacks. All that follows is offline.
	goCommand(t, example, nil, "list", "-deps", "-test")

	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(example)))
	// With our versions of everything, the SDK comes out of the build cache.
	for _, name := range []string{"go.mod", "go.sum"} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(read(t, filepath.Join(root, name))), 0o600))
	}
	checkout, err := filepath.Abs(root)
	require.NoError(t, err)
	offline := []string{"GOPROXY=off", "GOWORK=off"}
	goCommand(t, dir, offline, "mod", "edit", "-module=example.com/chain", "-require="+module+"@v0.0.0", "-replace="+module+"="+checkout)

	imports := goCommand(t, dir, offline, "list", "-deps")
	require.Contains(t, imports, module+"/x/fairshare/keeper\n")
	require.NotContains(t, imports, module+"/app\n")

	output := goCommand(t, dir, offline, "test", "-v", "-count=1", "-vet=off")
	for _, test := range []string{"TestNewChain", "TestUpgradeOfALiveChain", "TestCommandsAndRoutes"} {
		require.Contains(t, output, "--- PASS: "+test+"/depinject")
		require.Contains(t, output, "--- PASS: "+test+"/by_hand")
	}
}

var goBlock = regexp.MustCompile("(?s)```go\n(.*?)```")

// Each part of a Go block, between "// ..." lines, must stand word for word in the example.
func TestGuideQuotesTheExample(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(example, "*.go"))
	require.NoError(t, err)
	var code strings.Builder
	for _, file := range files {
		if !strings.HasSuffix(file, "_test.go") {
			code.WriteString(words(read(t, file)))
		}
	}

	blocks := goBlock.FindAllStringSubmatch(read(t, root+"/docs/embedding.md"), -1)
	require.NotEmpty(t, blocks)
	for _, block := range blocks {
		for part := range strings.SplitSeq(block[1], "// ...") {
			if !strings.Contains(code.String(), words(part)) {
				t.Errorf("examples/embed does not have:\n%s", part)
			}
		}
	}
}

// words drops the layout of code, and keeps a space at each end so that only whole words match.
func words(code string) string { return " " + strings.Join(append(strings.Fields(code), ""), " ") }

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

func goCommand(t *testing.T, dir string, env []string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "go %s\n%s", strings.Join(args, " "), output)
	return string(output)
}
