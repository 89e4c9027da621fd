package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/localnet"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

const modulePath = "github.com/fairshare-chain/fairshare"

func long() bool { return os.Getenv("FAIRSHARE_LONG") != "" }

func skipUnlessLong(t *testing.T) {
	t.Helper()
	if !long() {
		t.Skip("it builds binaries of its own; set FAIRSHARE_LONG=1")
	}
}

// sh runs a shell line in a folder, and returns what it prints.
func sh(t *testing.T, folder, line string, environment ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", line)
	cmd.Dir, cmd.Env = folder, append(localnet.CleanEnvironment(), environment...)
	return strings.TrimSpace(nodetest.MustRun(t, cmd))
}

// It installs the last commit, not the working tree.
func TestEveryInstallRoute(t *testing.T) {
	skipUnlessLong(t)
	clone := func() string {
		folder := t.TempDir()
		sh(t, folder, `git clone --quiet --no-tags "$ROOT" .`, "ROOT="+nodetest.Root(t))
		return folder
	}
	checkout := clone()
	commit := sh(t, checkout, "git rev-parse HEAD")
	untagged := "v0.0.0-" + sh(t, checkout, "TZ=UTC git log -1 --format=%cd --date=format-local:%Y%m%d%H%M%S") + "-" + commit[:12]

	t.Run("make install", func(t *testing.T) {
		bin := t.TempDir()
		sh(t, checkout, "make install", "GOBIN="+bin)
		require.Contains(t, sh(t, bin, "./fairshared version --long"), "commit: "+commit)
		requireStandsAlone(t, bin, untagged)
	})

	t.Run("go install", func(t *testing.T) {
		bin := t.TempDir()
		sh(t, bin, "go install -trimpath "+modulePath+"/cmd/fairshared@"+commit, "GOBIN="+bin, "CGO_ENABLED=0", "GOPRIVATE="+modulePath,
			"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
			"GIT_CONFIG_KEY_0=url.file://"+checkout+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+modulePath)
		requireStandsAlone(t, bin, untagged)
	})

	t.Run("make dist", func(t *testing.T) {
		const tag = "v0.9.9"
		name := fmt.Sprintf("fairshared-%s-%s-%s.tar.gz", tag, runtime.GOOS, runtime.GOARCH)
		var archive string
		var sums []string
		for _, folder := range []string{clone(), clone()} {
			sh(t, folder, "git tag "+tag+" && make dist PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH)
			archive, sums = filepath.Join(folder, "dist", name), append(sums, sh(t, folder, "cat dist/SHA256SUMS"))
		}
		packed, err := os.ReadFile(archive)
		require.NoError(t, err)
		want := fmt.Sprintf("%x  %s", sha256.Sum256(packed), name)
		require.Equal(t, []string{want, want}, sums)

		bin := t.TempDir()
		sh(t, bin, `tar -xzf "$ARCHIVE"`, "ARCHIVE="+archive)
		require.Contains(t, sh(t, bin, "go version -m fairshared"), "CGO_ENABLED=0")
		requireStandsAlone(t, bin, tag)
	})
}

// requireStandsAlone runs the demo in a folder that holds nothing but the binary.
func requireStandsAlone(t *testing.T, folder, version string) {
	t.Helper()
	require.Equal(t, version, sh(t, folder, "./fairshared version"))
	cmd := exec.CommandContext(t.Context(), "./fairshared", "localnet", "--demo", "--free-ports")
	cmd.Dir, cmd.Env = folder, append(localnet.CleanEnvironment(), "LOCALNET_HOME=")
	chain := startChain(t, cmd)
	require.Contains(t, chain.output(), "ENTITLEMENT")
	chain.interrupt()
}
