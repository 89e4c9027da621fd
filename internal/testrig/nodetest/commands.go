package nodetest

import (
	"cmp"
	"context"
	"errors"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/localnet"
)

// Result is how a command ended.
type Result struct {
	Stdout, Stderr string
	ExitCode       int
}

// Command returns a call of the binary that is killed if it outlasts the test. Its default home is a temporary folder.
func Command(tb testing.TB, args ...string) *exec.Cmd {
	tb.Helper()
	return command(tb, Binary(tb), tb.TempDir(), args)
}

// Command returns a call of the binary in the node's home, which names the node, the chain and the test keyring.
func (n *Node) Command(args ...string) *exec.Cmd {
	n.tb.Helper()
	return command(n.tb, cmp.Or(n.binary, Binary(n.tb)), n.Home, args)
}

func command(tb testing.TB, binary, home string, args []string) *exec.Cmd {
	tb.Helper()
	cmd := exec.CommandContext(tb.Context(), binary, args...)
	cmd.Env = append(localnet.CleanEnvironment(), "FAIRSHARED_HOME="+home)
	return cmd
}

// Run runs any command to its end, which may be a failure.
func Run(tb testing.TB, cmd *exec.Cmd) Result {
	tb.Helper()
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		_, exited := errors.AsType[*exec.ExitError](err)
		require.True(tb, exited, "%s: %v", cmd, err)
	}
	return Result{Stdout: stdout.String(), Stderr: stderr.String(), ExitCode: cmd.ProcessState.ExitCode()}
}

// MustRun runs any command that has to succeed, and returns its standard output.
func MustRun(tb testing.TB, cmd *exec.Cmd) string {
	tb.Helper()
	result := Run(tb, cmd)
	require.Zero(tb, result.ExitCode, "%s\n%s%s", cmd, result.Stdout, result.Stderr)
	return result.Stdout
}

// Run runs the binary in the node's home.
func (n *Node) Run(args ...string) Result {
	n.tb.Helper()
	return Run(n.tb, n.Command(args...))
}

// MustRun is Run for a command that has to succeed. It returns the standard output.
func (n *Node) MustRun(args ...string) string {
	n.tb.Helper()
	return MustRun(n.tb, n.Command(args...))
}

// Await calls try until it succeeds, and fails the test with its last error if patience runs out.
func Await(tb testing.TB, try func() error) {
	tb.Helper()
	await(tb.Context(), tb, try)
}

func await(ctx context.Context, tb testing.TB, try func() error) {
	tb.Helper()
	ctx, cancel := context.WithTimeout(ctx, Patience)
	defer cancel()
	require.NoError(tb, localnet.Poll(ctx, try))
}
