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
	"github.com/fairshare-chain/fairshare/internal/nodetest"
)

// guideStep is a block of commands and, if a text block comes straight after it, what they print.
var guideStep = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?")

// The guide's commands run as written, but for the port, and with the test's binary in place of "make install".
func TestTheGettingStartedGuide(t *testing.T) {
	t.Parallel()
	guide, err := os.ReadFile(filepath.Join(nodetest.Root(t), "docs", "getting-started.md"))
	require.NoError(t, err)
	steps := guideStep.FindAllStringSubmatch(string(guide), -1)
	require.Len(t, steps, strings.Count(string(guide), "```sh"))
	require.Equal(t, "make install\nfairshared localnet\n", steps[0][1])

	folder := t.TempDir()
	require.NoError(t, os.Symlink(nodetest.Binary(t), filepath.Join(folder, "fairshared")))
	shell := func(script string) *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
		cmd.Dir, cmd.Env = folder, append(localnet.CleanEnvironment(), "PATH="+folder+":"+os.Getenv("PATH"), "HOME="+folder, "LOCALNET_HOME=")
		return cmd
	}
	chain := startChain(t, shell("exec fairshared localnet --free-ports"))
	node := nodetest.Open(t, filepath.Join(folder, ".localnet"))

	var exports string // Each block has a shell of its own, where the reader has one for all.
	for _, step := range steps[1:] {
		script, want := strings.ReplaceAll(step[1], "http://127.0.0.1:1317", node.API), step[2]
		if _, err := exec.LookPath("curl"); err != nil && strings.HasPrefix(script, "curl") {
			node.Fetch(after(t, script, node.API))
			continue
		}
		nodetest.Await(t, func() error {
			// Only blocks of queries show their output, and they are repeated until the next round has cleared.
			if got := nodetest.MustRun(t, shell(exports+script)); want != "" && got != want {
				return fmt.Errorf("%sprints\n%sand the guide says\n%s", script, got, want)
			}
			return nil
		})
		exports += strings.Join(regexp.MustCompile(`(?m)^export .*\n`).FindAllString(script, -1), "")
	}
	chain.interrupt()
}
