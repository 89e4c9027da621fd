package nodetest

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// Binary returns the path of fairshared: $FAIRSHARED, or else one built from the checkout.
func Binary(tb testing.TB) string {
	tb.Helper()
	path, err := binary()
	require.NoError(tb, err)
	return path
}

// Root returns the top of the checkout.
func Root(tb testing.TB) string {
	tb.Helper()
	path, err := root()
	require.NoError(tb, err)
	return path
}

// SkipOrFail skips a test that lacks a tool, such as a browser. With FAIRSHARE_REQUIRE_TOOLS set, as in CI, it fails.
func SkipOrFail(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("FAIRSHARE_REQUIRE_TOOLS") != "" {
		tb.Fatal(reason)
	}
	tb.Skip(reason)
}

var root = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOMOD").Output()
	return filepath.Dir(strings.TrimSpace(string(out))), err
})

// binary is built in one place for all test packages. Go links it only when it is out of date.
var binary = sync.OnceValues(func() (string, error) {
	if given := os.Getenv("FAIRSHARED"); given != "" {
		path, err := exec.LookPath(given)
		if err != nil {
			return "", fmt.Errorf("FAIRSHARED: %w", err)
		}
		return filepath.Abs(path)
	}
	top, err := root()
	if err != nil {
		return "", err
	}
	if err := noteSources(top); err != nil {
		return "", err
	}
	folder := filepath.Join(top, "build", "test")
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return "", err
	}
	lock, err := os.Create(filepath.Join(folder, "lock"))
	if err != nil {
		return "", err
	}
	defer lock.Close()
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX); err != nil {
		return "", err
	}

	path := filepath.Join(folder, "fairshared")
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, "./cmd/fairshared")
	build.Dir = top
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build fairshared: %w\n%s", err, out)
	}
	return path, nil
})

// noteSources lists the binary's source folders. go test sees that, and will not reuse a result once they change.
func noteSources(top string) error {
	for _, folder := range []string{"app", "cmd", "internal", "x"} {
		err := filepath.WalkDir(filepath.Join(top, folder), func(_ string, _ fs.DirEntry, err error) error { return err })
		if err != nil {
			return err
		}
	}
	return nil
}
