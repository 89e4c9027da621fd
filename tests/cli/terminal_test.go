// Package cli_test drives the built binary, against real nodes and against the real app served over gRPC.
package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// A terminal runs command lines in a node's home.
type terminal struct {
	*nodetest.Node
	t *testing.T
}

func start(t *testing.T) terminal {
	t.Helper()
	return terminal{nodetest.Start(t, nodetest.Options{}), t}
}

func (u terminal) in(t *testing.T) terminal {
	t.Helper()
	return terminal{u.For(t), t}
}

// tx runs a line of "tx fairshare" that has to succeed. Words that may hold spaces go in more.
func (u terminal) tx(line string, more ...string) nodetest.Result {
	u.t.Helper()
	result := u.Run(append(strings.Fields("tx fairshare "+line+" --yes"), more...)...)
	require.Zero(u.t, result.ExitCode, "%s\n%s%s", line, result.Stdout, result.Stderr)
	return result
}

// refused runs a line of "tx fairshare" that has to fail, and returns what it said.
func (u terminal) refused(line string, more ...string) string {
	u.t.Helper()
	result := u.Run(append(strings.Fields("tx fairshare "+line+" --yes"), more...)...)
	require.Equal(u.t, 1, result.ExitCode, "%s\n%s%s", line, result.Stdout, result.Stderr)
	require.NotContains(u.t, result.Stderr, ".go:", "an error is for users")
	return result.Stderr
}

func (u terminal) query(line string) string {
	u.t.Helper()
	return u.MustRun(strings.Fields("query fairshare " + line)...)
}

// squeezed has one space between a table's columns.
func squeezed(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(lines, "\n") + "\n"
}

// decode requires that the text is one JSON value and nothing else.
func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &value), text)
	return value
}

func file(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// A process is a command that runs beside the test.
type process struct {
	cmd            *exec.Cmd
	stdout, stderr transcript
}

type transcript struct {
	lock sync.Mutex
	text bytes.Buffer
}

func (s *transcript) Write(p []byte) (int, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.text.Write(p)
}

func (s *transcript) String() string {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.text.String()
}

func launch(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{cmd: cmd}
	cmd.Stdout, cmd.Stderr = &p.stdout, &p.stderr
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Wait() // the test's context has killed it, unless it had ended
		if t.Failed() {
			t.Logf("%s:\n%s%s", cmd, &p.stdout, &p.stderr)
		}
	})
	return p
}

func (p *process) stop(t *testing.T) {
	t.Helper()
	require.NoError(t, p.cmd.Process.Signal(syscall.SIGTERM))
	require.NoError(t, p.cmd.Wait())
}

func awaitText(t *testing.T, source fmt.Stringer, want string) {
	t.Helper()
	nodetest.Await(t, func() error {
		if text := source.String(); !strings.Contains(text, want) {
			return fmt.Errorf("no %q in %q", want, text)
		}
		return nil
	})
}
