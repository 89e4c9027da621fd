package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

const running = "Ctrl-C stops it."

// foreground is a command that runs until Ctrl-C. As in a terminal, it has a process group of its own.
type foreground struct {
	t      *testing.T
	cmd    *exec.Cmd
	screen string
	ended  chan struct{}
}

// inCheckout returns a command for the top of the checkout, with the test binary and the given local chain's home.
func inCheckout(t *testing.T, home, name string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = nodetest.Root(t)
	cmd.Env = append(localnet.CleanEnvironment(), "FAIRSHARED="+nodetest.Binary(t), "LOCALNET_HOME="+home)
	return cmd
}

// startChain runs a command that starts a local chain, and returns once it says that the chain is running.
func startChain(t *testing.T, cmd *exec.Cmd) *foreground {
	t.Helper()
	f := &foreground{t: t, cmd: cmd, screen: filepath.Join(t.TempDir(), "screen"), ended: make(chan struct{})}
	screen, err := os.Create(f.screen)
	require.NoError(t, err)
	defer screen.Close()
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = screen, screen, &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	require.NoError(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // ProcessState says how it ended.
		close(f.ended)
	}()
	t.Cleanup(func() { <-f.ended })
	f.await(running)
	return f
}

func (f *foreground) output() string {
	f.t.Helper()
	out, err := os.ReadFile(f.screen)
	require.NoError(f.t, err)
	return string(out)
}

func (f *foreground) await(text string) {
	f.t.Helper()
	nodetest.Await(f.t, func() error {
		select {
		case <-f.ended:
			require.Contains(f.t, f.output(), text, "the command has ended")
		default:
		}
		if out := f.output(); !strings.Contains(out, text) {
			return fmt.Errorf("no %q in:\n%s", text, out)
		}
		return nil
	})
}

// interrupt presses Ctrl-C, and requires that the chain stops cleanly.
func (f *foreground) interrupt() {
	f.t.Helper()
	require.NoError(f.t, syscall.Kill(-f.cmd.Process.Pid, syscall.SIGINT))
	select {
	case <-f.ended:
	case <-time.After(nodetest.Patience):
		require.FailNow(f.t, "Ctrl-C did not stop it", f.output())
	}
	require.Contains(f.t, f.output(), "Stopped.")
	require.LessOrEqual(f.t, f.cmd.ProcessState.ExitCode(), 0, "make ends by the signal, and all else with 0")
}
