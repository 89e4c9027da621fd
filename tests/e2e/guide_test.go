package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

var (
	// guideStep is a block of commands and, if a text block comes straight after it, what they print.
	guideStep  = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?")
	onlyReads  = regexp.MustCompile(`^((fairshared (query|sim) |curl |export ).*\n)+$`)
	emptyTable = regexp.MustCompile(`(?m)^[A-Z]+  [A-Z /]+\n(\n|[A-Z]+  [A-Z /]+\n|\z)`)
	ellipsis   = regexp.MustCompile(` ?… ?`)
	exportLine = regexp.MustCompile(`(?m)^export .*\n`)
)

// The guides' commands run as written, one guide after another on one chain, but for the ports, and with the test's
// binary in place of "make install".
func TestTheGuidesInSequence(t *testing.T) {
	t.Parallel()
	first := stepsOf(t, "getting-started.md")
	require.Equal(t, "make install\nfairshared localnet\n", first[0].script)

	r := guideReader{folder: t.TempDir()}
	require.NoError(t, os.Symlink(nodetest.Binary(t), filepath.Join(r.folder, "fairshared")))
	require.NoError(t, os.Symlink(filepath.Join(nodetest.Root(t), "examples"), filepath.Join(r.folder, "examples")))
	chain := startChain(t, r.shell(t, "exec fairshared localnet --free-ports"))
	r.node = nodetest.Open(t, filepath.Join(r.folder, ".localnet"))

	r.follow(t, first[1:])
	r.follow(t, stepsOf(t, "admins.md"))
	r.follow(t, stepsOf(t, "providers.md")[:1]) // The rest needs a cluster.
	r.follow(t, stepsOf(t, "tenants.md"))
	r.follow(t, stepsOf(t, "cooperative.md"))
	chain.interrupt()
}

type guideBlock struct{ script, want string }

func stepsOf(t *testing.T, name string) (steps []guideBlock) {
	t.Helper()
	guide, err := os.ReadFile(filepath.Join(nodetest.Root(t), "docs", name))
	require.NoError(t, err)
	for _, match := range guideStep.FindAllStringSubmatch(string(guide), -1) {
		steps = append(steps, guideBlock{match[1], match[2]})
	}
	require.Len(t, steps, strings.Count(string(guide), "```sh"))
	return steps
}

// A guideReader types what the guides say, and answers every question with y.
type guideReader struct {
	folder string
	node   *nodetest.Node
	// exports are repeated for each block, which has a shell of its own where a person has one for all.
	exports string
}

func (r *guideReader) shell(t *testing.T, script string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", r.exports+script)
	cmd.Dir, cmd.Env = r.folder, append(localnet.CleanEnvironment(), "PATH="+r.folder+":"+os.Getenv("PATH"), "HOME="+r.folder, "LOCALNET_HOME=")
	return cmd
}

func (r *guideReader) follow(t *testing.T, steps []guideBlock) {
	t.Helper()
	ports := strings.NewReplacer("http://127.0.0.1:1317", r.node.API, "127.0.0.1:26657", strings.TrimPrefix(r.node.RPC, "tcp://"))
	for _, step := range steps {
		script := ports.Replace(step.script)
		switch _, noCurl := exec.LookPath("curl"); {
		case noCurl != nil && strings.HasPrefix(script, "curl"):
			r.node.Fetch(after(t, script, r.node.API))
		case onlyReads.MatchString(script): // It is repeated until the next round has cleared.
			nodetest.Await(t, func() error { return r.run(t, script, step.want) })
		default:
			require.NoError(t, r.run(t, script, step.want))
		}
		r.exports += strings.Join(exportLine.FindAllString(script, -1), "")
	}
}

// run requires that a block succeeds, shows no empty table, and prints what the guide says. There, "…" is any text.
func (r *guideReader) run(t *testing.T, script, want string) error {
	t.Helper()
	cmd := r.shell(t, "exec 2>&1\n"+script)
	cmd.Stdin = strings.NewReader("y\n")
	result := nodetest.Run(t, cmd)
	oneSpace := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	pattern := "^" + ellipsis.ReplaceAllString(regexp.QuoteMeta(oneSpace(want)), ".*") + "$"
	switch {
	case result.ExitCode != 0:
		return fmt.Errorf("%sfails with\n%s", script, result.Stdout)
	case emptyTable.MatchString(result.Stdout):
		return fmt.Errorf("%sprints an empty table\n%s", script, result.Stdout)
	case want != "" && !regexp.MustCompile(pattern).MatchString(oneSpace(result.Stdout)):
		return fmt.Errorf("%sprints\n%sand the guide says\n%s", script, result.Stdout, want)
	}
	return nil
}
