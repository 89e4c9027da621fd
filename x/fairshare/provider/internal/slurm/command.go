package slurm

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	commandTimeout = 2 * time.Minute
	// connections is how many of slurmdbd's 100 the agent takes at most. A change spends a quarter of a second
	// waiting on its socket, so many at once are many times as fast.
	connections = 64
)

// run returns a command's output.
func run(ctx context.Context, stdin, program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = environment(), strings.NewReader(stdin), &stdout, &stderr, time.Second
	if err := cmd.Run(); err != nil {
		said := strings.Join(strings.Fields(cmp.Or(strings.TrimSpace(stderr.String()), stdout.String())), " ")
		return "", fmt.Errorf("%s: %w: %.400s", program, err, said)
	}
	return stdout.String(), nil
}

// environment lacks the variables that would filter a command's output or point it at another cluster. It asks for
// times in seconds, and for arrays' indexes in full.
func environment() []string {
	kept := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc([]string{"SQUEUE_", "SINFO_", "SCANCEL_", "SCONTROL_", "SACCTMGR_", "SLURM_CLUSTERS="},
			func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
	})
	return append(kept, "SLURM_TIME_FORMAT=%s", "SLURM_BITSTR_LEN=0")
}

// table runs a command that prints rows of a number of fields.
func table(ctx context.Context, separator string, width int, program string, args ...string) ([][]string, error) {
	text, err := run(ctx, "", program, args...)
	if err != nil {
		return nil, err
	}
	var rows [][]string
	for line := range strings.Lines(text) {
		row := strings.SplitN(strings.TrimRight(line, "\n"), separator, width)
		if len(row) != width {
			return nil, fmt.Errorf("%s printed %.200q, where %d fields were expected", program, line, width)
		}
		for i := range row {
			row[i] = strings.TrimSpace(row[i])
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// change runs a command that changes the cluster, unless this is a preview.
func (c *Cluster) change(ctx context.Context, program string, args ...string) error {
	if c.Previews("%s %s", program, strings.Join(args, " ")) {
		return nil
	}
	_, err := run(ctx, "", program, args...)
	return err
}

// add runs "sacctmgr add".
func (c *Cluster) add(ctx context.Context, args ...string) error {
	c.adding.Lock()
	defer c.adding.Unlock()
	return c.change(ctx, "sacctmgr", append([]string{"-i", "add"}, args...)...)
}

// modify runs lines of "sacctmgr modify" in any order, over several connections.
func (c *Cluster) modify(ctx context.Context, lines []string) error {
	scripts := make([]string, min(connections, len(lines)))
	for i, line := range lines {
		if !c.Previews("sacctmgr -i modify %s", line) {
			scripts[i%len(scripts)] += "modify " + line + "\n"
		}
	}
	var running sync.WaitGroup
	errs := make([]error, len(scripts))
	for i, script := range scripts {
		if script != "" {
			running.Go(func() { _, errs[i] = run(ctx, script+"exit\n", "sacctmgr", "-i", "-Q") })
		}
	}
	running.Wait()
	return cmp.Or(errs...) // the others would say the same
}
