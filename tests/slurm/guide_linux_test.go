package slurm

import (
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

// guideStep is a block of commands and, if a text block comes straight after it, what they print.
var guideStep = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?")

// The guide's commands run as written, with the test's binary in place of "make install".
func TestTheLabGuide(t *testing.T) {
	if !isolate(t, true) {
		return
	}
	text, err := os.ReadFile(filepath.Join(nodetest.Root(t), "docs", "lab.md"))
	require.NoError(t, err)
	guide := string(text)
	c := startCluster(t, []server{
		{"big", 64, 512, "h100", 4}, {"mid1", 32, 256, "a100", 2}, {"mid2", 32, 256, "a100", 2}, {"old", 16, 64, "t4", 2}, {"plain", 48, 192, "", 0},
	})
	for line := range strings.Lines(regexp.MustCompile("(?s)```ini\n(.*?)```").FindStringSubmatch(guide)[1]) {
		require.Contains(t, c.run("cat", "slurm.conf"), line)
	}

	require.NoError(t, os.Symlink(nodetest.Binary(t), c.path("fairshared")))
	var exports string // Each block has a shell of its own, where the reader has one for all.
	shell := func(script string) *exec.Cmd {
		cmd := c.command("sh", "-ec", exports+script)
		cmd.Env = append(localnet.CleanEnvironment(), "PATH="+c.folder+":"+os.Getenv("PATH"), "HOME="+c.folder, "LOCALNET_HOME=")
		return cmd
	}
	steps := guideStep.FindAllStringSubmatch(guide, -1)
	require.Len(t, steps, strings.Count(guide, "```sh"))
	require.Equal(t, "make install\nfairshared localnet\n", steps[0][1])
	launch(t, shell("exec fairshared localnet"), 20).await("/fairshare/ui")

	var agent *process
	for _, step := range steps[1:] {
		switch script, want := step[1], step[2]; {
		case strings.HasPrefix(script, "export "):
			exports += script
		case strings.HasPrefix(script, "fairshared provider run"):
			agent = launch(t, shell("exec "+script), 80)
			c.awaitUsers("ann", "ben", "cleo", "dev")
		case want != "":
			awaitEqual(t, want, func() string { return nodetest.MustRun(t, shell(script)) })
		default:
			nodetest.MustRun(t, shell(script))
		}
	}
	require.NotContains(t, agent.output(), "level=ERROR")
}
