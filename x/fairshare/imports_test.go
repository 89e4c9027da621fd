package fairshare_test

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	repository = "github.com/fairshare-chain/fairshare"
	here       = repository + "/x/fairshare"
)

// goPackage is what "go list" says of a package, without its tests.
type goPackage struct {
	ImportPath, Dir string
	// Export is the file that holds its compiled types.
	Export        string
	Standard      bool
	GoFiles       []string
	Imports, Deps []string
}

// listPackages returns the packages below this directory and all that they depend on, by import path.
var listPackages = sync.OnceValues(func() (map[string]goPackage, error) {
	output, err := exec.Command("go", "list", "-deps", "-export",
		"-json=ImportPath,Dir,Export,Standard,GoFiles,Imports,Deps", "./...").Output()
	packages := map[string]goPackage{}
	for decoder := json.NewDecoder(bytes.NewReader(output)); err == nil && decoder.More(); {
		var p goPackage
		err = decoder.Decode(&p)
		packages[p.ImportPath] = p
	}
	return packages, err
})

func packageAt(t *testing.T, importPath string) goPackage {
	t.Helper()
	packages, err := listPackages()
	require.NoError(t, err)
	require.Contains(t, packages, importPath)
	return packages[importPath]
}

func within(importPath string, trees ...string) bool {
	return slices.ContainsFunc(trees, func(tree string) bool { return strings.HasPrefix(importPath+"/", tree+"/") })
}

// Any Go scheduler can import these, and the simulator and quotes can run them, without the SDK.
func TestTheMathsNeedsNoSDK(t *testing.T) {
	const wide, vector = here + "/internal/wide", here + "/internal/vector"
	for name, allowed := range map[string][]string{
		"internal/wide":      nil,
		"internal/vector":    {wide},
		"allocate":           {wide, vector},
		"place":              {wide, vector},
		"internal/hierarchy": {wide, vector, here + "/allocate", here + "/place"},
		"internal/kinds":     {wide, vector, here + "/place"},
		"market":             {wide, vector, here + "/allocate", here + "/place", here + "/internal/hierarchy", here + "/internal/kinds", "cosmossdk.io/math"},
	} {
		for _, imported := range packageAt(t, path.Join(here, name)).Imports {
			if !packageAt(t, imported).Standard && !slices.Contains(allowed, imported) {
				t.Errorf("%s imports %s", name, imported)
			}
		}
	}
}

func TestTheModuleNeedsNothingOfOurChain(t *testing.T) {
	packages, err := listPackages()
	require.NoError(t, err)
	for importPath, p := range packages {
		if !within(importPath, here) || within(importPath, here+"/internal/testrig") {
			continue
		}
		for _, dependency := range p.Deps {
			if within(dependency, repository) && !within(dependency, here) {
				t.Errorf("%s depends on %s", importPath, dependency)
			}
		}
	}
}

func TestChainsLinkOnlyWhatTheyUse(t *testing.T) {
	onlyForClients := []string{here + "/client", here + "/internal/client", here + "/provider", here + "/simulation", "k8s.io"}
	for name, forbidden := range map[string][]string{
		"keeper": onlyForClients,
		"types":  append([]string{here + "/keeper", here + "/internal"}, onlyForClients...),
		// The module's own package has its commands, as the SDK's do. The rest is a chain's to choose.
		".": {here + "/client/sim", here + "/client/web", "k8s.io/api", "k8s.io/client-go"},
	} {
		for _, dependency := range packageAt(t, path.Join(here, name)).Deps {
			if within(dependency, forbidden...) {
				t.Errorf("%s depends on %s", path.Join("x/fairshare", name), dependency)
			}
		}
	}
}

// Each folder of the commands' parts has one job, and uses only the jobs below it.
func TestTheClientsFoldersKeepToTheirJobs(t *testing.T) {
	const parts = here + "/internal/client/"
	packages, err := listPackages()
	require.NoError(t, err)
	for folder, allowed := range map[string][]string{
		"read":     {"read", "show/table"},
		"show":     {"show", "read/quantity", "read/terms", "node/replica", "settings"},
		"settings": {"read", "show/view", "show/table"},
		"node":     {"node", "read", "show"},
		"command":  {"read", "show"},
	} {
		var checked int
		for importPath, p := range packages {
			if !within(importPath, parts+folder) {
				continue
			}
			checked++
			for _, imported := range p.Imports {
				if part, ours := strings.CutPrefix(imported, parts); ours && !within(part, allowed...) {
					t.Errorf("%s imports %s", importPath, imported)
				}
			}
		}
		require.NotZero(t, checked, folder)
	}
	for importPath := range packages {
		if part, ours := strings.CutPrefix(importPath, parts); ours && !within(part, "read", "show", "node", "command", "settings") {
			t.Errorf("%s is in no folder of a job", importPath)
		}
	}
}

// Each back end is a package that knows only the agent, so a binary links just those that it lists.
func TestTheDaemonsBackEndsKeepApart(t *testing.T) {
	const daemon, agent = here + "/provider", here + "/provider/internal/agent"
	packages, err := listPackages()
	require.NoError(t, err)
	require.Contains(t, packages, agent)
	for importPath, p := range packages {
		if !within(importPath, daemon+"/internal") {
			continue
		}
		for _, imported := range p.Imports {
			if within(imported, daemon, here+"/client") && !within(imported, agent, importPath) {
				t.Errorf("%s imports %s", importPath, imported)
			}
		}
	}
}

func TestNothingThatShipsNeedsATestRig(t *testing.T) {
	output, err := exec.CommandContext(t.Context(), "go", "list", "-deps", repository+"/cmd/fairshared", repository+"/examples/...").Output()
	require.NoError(t, err)
	require.Contains(t, strings.Fields(string(output)), here+"/keeper")
	for dependency := range strings.FieldsSeq(string(output)) {
		if within(dependency, repository+"/internal/testrig", here+"/internal/testrig") {
			t.Errorf("the binary or an example depends on %s", dependency)
		}
	}
}
