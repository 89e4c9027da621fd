package localnet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/fairshare-chain/fairshare/app"
)

const (
	flagValidators = "validators"
	maxValidators  = 16
	startTimeout   = 5 * time.Minute
)

// Command returns "localnet".
func Command(encoding app.Encoding) *cobra.Command {
	r := run{encoding: encoding, spec: Spec{VotingPeriod: time.Minute}}
	cmd := &cobra.Command{
		Use:   "localnet",
		Short: "Run a chain on this machine",
		Long: `Run the chain fairshare-local on loopback until Ctrl-C. It charges no fees, and its test keyring holds the
funded accounts provider, alice and bob, whose keys are public. A home that holds a chain is resumed; delete it to
start again.`,
		Example: "  fairshared localnet --demo\n  fairshared localnet --validators 4 --home .localnet-4",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			r.out = cmd.OutOrStdout()
			nodes, err := r.open(cmd.Flags().Changed(flagValidators))
			if err != nil {
				return err
			}
			return r.serve(ctx, nodes)
		},
	}
	cmd.Flags().StringVar(&r.home, flags.FlagHome, cmp.Or(os.Getenv("LOCALNET_HOME"), ".localnet"), "Folder of the chain; LOCALNET_HOME sets the default")
	cmd.Flags().BoolVar(&r.demo, "demo", false, "Send a small market, and print who gets what")
	cmd.Flags().IntVar(&r.spec.Validators, flagValidators, 1, "How many validators a new chain has, each a process")
	cmd.Flags().BoolVar(&r.spec.FreePorts, "free-ports", false, "Give a new chain ports that are free, in place of the usual ones")
	return cmd
}

// run is one run of the command.
type run struct {
	encoding app.Encoding
	spec     Spec
	home     string
	demo     bool
	binary   string
	out      io.Writer
}

// open returns the home's nodes, which it creates if there are none.
func (r *run) open(validatorsGiven bool) ([]Node, error) {
	if r.spec.Validators < 1 || r.spec.Validators > maxValidators {
		return nil, fmt.Errorf("--%s is %d; it must be from 1 to %d", flagValidators, r.spec.Validators, maxValidators)
	}
	var err error
	if r.binary, err = os.Executable(); err != nil {
		return nil, err
	}
	if r.home, err = filepath.Abs(r.home); err != nil {
		return nil, err
	}
	nodes, err := Open(r.home)
	switch {
	case err != nil:
		return nil, err
	case len(nodes) == 0:
		fmt.Fprintf(r.out, "Creating the chain %s in %s\n", ChainID, r.home)
		if err := Create(r.home, r.encoding, r.spec); err != nil {
			return nil, err
		}
		return Open(r.home)
	case validatorsGiven && len(nodes) != r.spec.Validators:
		return nil, fmt.Errorf("--%s is %d, but the chain in %s has %d; delete that folder or use another --home",
			flagValidators, r.spec.Validators, r.home, len(nodes))
	}
	fmt.Fprintf(r.out, "Resuming the chain %s in %s\n", ChainID, r.home)
	return nodes, nil
}

// serve runs the nodes until ctx ends or all of them have stopped.
func (r *run) serve(ctx context.Context, nodes []Node) error {
	processes, err := r.launch(nodes)
	if err == nil {
		err = r.attend(ctx, processes)
	}
	var stops errgroup.Group
	for _, process := range processes {
		stops.Go(process.Stop)
	}
	stopErr := stops.Wait()
	if ctx.Err() == nil {
		return err
	}
	if stopErr == nil {
		fmt.Fprintln(r.out, "\nStopped. Run the same command to resume.")
	}
	return stopErr
}

func (r *run) launch(nodes []Node) ([]*Process, error) {
	var processes []*Process
	for _, node := range nodes {
		process, err := node.Launch(r.binary)
		if errors.Is(err, ErrPortTaken) {
			err = fmt.Errorf("%w\nIf another local chain is running, stop it, or run this one with --free-ports in a new --home", err)
		}
		if err != nil {
			return processes, err
		}
		processes = append(processes, process)
	}
	return processes, nil
}

func (r *run) attend(ctx context.Context, processes []*Process) error {
	starting, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	starts, startsCtx := errgroup.WithContext(starting)
	for _, process := range processes {
		starts.Go(func() error { return process.AwaitLive(startsCtx) })
	}
	if err := starts.Wait(); err != nil {
		return err
	}
	if r.demo {
		if err := r.showDemo(starting, processes[0].node); err != nil {
			return err
		}
	}
	r.describe(processes)

	// The others go on when one stops, so that losing a validator can be tried.
	var ends errgroup.Group
	for _, process := range processes {
		ends.Go(func() error {
			running, cancel := process.WhileRunning(ctx)
			defer cancel()
			<-running.Done()
			if len(processes) > 1 && ctx.Err() == nil {
				fmt.Fprintf(r.out, "\nA validator stopped. To restart it: %s start --home %s\n", r.commandName(), quote(process.node.Home))
			}
			return context.Cause(running)
		})
	}
	return ends.Wait()
}

func (r *run) describe(processes []*Process) {
	first, pool := processes[0].node, ""
	query, route := "pools", "pools"
	if r.demo {
		pool, query, route = "#/"+demoPool, "allocations "+demoPool, "pools/"+demoPool+"/allocations"
	}
	fmt.Fprintf(r.out, "\nDashboard  %s/fairshare/ui/%s\n", first.API, pool)
	fmt.Fprintf(r.out, "REST       curl %s/fairshare/v1/%s\n", first.API, route)
	fmt.Fprintf(r.out, "CLI        %s query fairshare %s --home %s\n", r.commandName(), query, quote(nearby(r.home)))
	fmt.Fprintf(r.out, "Accounts   provider, alice and bob\n")
	for _, process := range processes {
		fmt.Fprintf(r.out, "Node       RPC %s, gRPC %s, process %d, log %s\n",
			process.node.RPC, process.node.GRPC, process.cmd.Process.Pid, nearby(process.node.LogFile()))
	}
	fmt.Fprintln(r.out, "\nThe chain is running. Ctrl-C stops it.")
}

// commandName is how to call this binary from the working directory.
func (r *run) commandName() string {
	name := os.Args[0]
	if filepath.IsAbs(name) {
		if name = nearby(name); filepath.Dir(name) == "." {
			name = "./" + name
		}
	}
	return quote(name)
}

// nearby shortens a path under the working directory.
func nearby(path string) string {
	if here, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(relative) {
			return relative
		}
	}
	return path
}

var plainWord = regexp.MustCompile(`^[\w./@:,+-]+$`)

// quote makes one shell word of the text.
func quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
