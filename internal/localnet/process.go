package localnet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

const (
	flagSupervised = "supervised"
	stopTimeout    = 30 * time.Second
)

// AllowSupervision gives the start command a hidden flag with which the node stops when its input closes. That is
// how a node learns that the process that launched it has died, by whatever signal.
func AllowSupervision(start *cobra.Command) {
	supervised := start.Flags().Bool(flagSupervised, false, "Stop when standard input closes")
	start.Flag(flagSupervised).Hidden = true
	run := start.RunE
	start.RunE = func(cmd *cobra.Command, args []string) error {
		if *supervised {
			go func() {
				_, _ = io.Copy(io.Discard, cmd.InOrStdin()) // An error ends the input too.
				if self, err := os.FindProcess(os.Getpid()); err == nil {
					_ = self.Signal(syscall.SIGTERM) // A process may always signal itself.
				}
			}()
		}
		return run(cmd, args)
	}
}

// Process is a node that has been launched.
type Process struct {
	node    Node
	cmd     *exec.Cmd
	running context.Context // It ends when the process does.
}

// ErrPortTaken marks a node that cannot listen where its settings say.
var ErrPortTaken = errors.New("a port is taken")

// Launch runs "start" in the given binary, and does not wait for the node to come up.
func (n Node) Launch(binary string, flags ...string) (*Process, error) {
	for _, address := range []string{hostPort(n.RPC), strings.TrimPrefix(n.API, "http://"), n.GRPC, n.P2P} {
		if err := checkFree(address); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrPortTaken, err)
		}
	}
	log, err := os.OpenFile(n.LogFile(), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()

	args := append([]string{"start", "--home", n.Home, "--log_no_color", "--" + flagSupervised}, flags...)
	cmd := exec.Command(binary, args...) //nolint:noctx // Stop ends it, gently.
	cmd.Stdout, cmd.Stderr, cmd.Env = log, log, CleanEnvironment()
	if _, err := cmd.StdinPipe(); err != nil { // cmd holds it open until the node or this process ends.
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	running, ended := context.WithCancelCause(context.Background())
	go func() {
		_ = cmd.Wait() // ProcessState says how it ended.
		ended(fmt.Errorf("the node stopped (%s); %s ends:\n%s", cmd.ProcessState, n.LogFile(), n.LogTail()))
	}()
	return &Process{node: n, cmd: cmd, running: running}, nil
}

// CleanEnvironment returns the environment without the variables that stand in for flags. They may be meant for
// another chain, and would send a local chain's transactions there.
func CleanEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "FAIRSHARED") })
}

// LogTail returns the end of the node's log.
func (n Node) LogTail() string {
	const size = 3000
	log, err := os.ReadFile(n.LogFile())
	if err != nil {
		return err.Error()
	}
	tail := string(log[max(0, len(log)-size):])
	if _, whole, cut := strings.Cut(tail, "\n"); cut && whole != "" && len(log) > size {
		tail = whole
	}
	return strings.TrimSpace(tail)
}

// WhileRunning returns a context that also ends when the process does, with the end of its log as the cause.
func (p *Process) WhileRunning(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(p.running, func() { cancel(context.Cause(p.running)) })
	return ctx, func() {
		stop()
		cancel(nil)
	}
}

// AwaitLive returns once the node commits blocks and answers queries.
func (p *Process) AwaitLive(ctx context.Context) error {
	ctx, cancel := p.WhileRunning(ctx)
	defer cancel()
	return p.node.awaitLive(ctx)
}

// Stop asks the node to stop and waits for it. It fails if the node had to be killed, or ended in an error.
func (p *Process) Stop() error {
	_ = p.cmd.Process.Signal(syscall.SIGTERM) // It may have ended already.
	select {
	case <-p.running.Done():
	case <-time.After(stopTimeout):
		p.Kill()
		return fmt.Errorf("the node in %s did not stop within %s, and was killed", p.node.Home, stopTimeout)
	}
	if p.cmd.ProcessState.ExitCode() > 0 {
		return context.Cause(p.running)
	}
	return nil
}

// Kill ends the node with SIGKILL and waits for it.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // It may have ended already.
	<-p.running.Done()
}
