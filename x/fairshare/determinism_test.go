package fairshare_test

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// Consensus code is the keeper and all of ours that it depends on, but for the metrics, which return nothing to it.
func TestConsensusCodeIsTheSameOnEveryNode(t *testing.T) {
	for _, importPath := range append([]string{here + "/keeper"}, packageAt(t, here+"/keeper").Deps...) {
		if within(importPath, repository) && importPath != here+"/internal/metrics" {
			require.Empty(t, findHazards(t, packageAt(t, importPath)))
		}
	}
}

func TestEachHazardIsFound(t *testing.T) {
	for statement, want := range map[string]string{
		"_ = float64(n)":                       "a float",
		"_ = time.Second.Seconds()":            "a float",
		"_ = time.Now()":                       "time.Now",
		"_ = rand.Int()":                       "math/rand.Int",
		"for range m {}":                       "the order of a map",
		"_ = slices.Collect(maps.Keys(m))":     "the order of a map",
		"go f(n, m)":                           "a goroutine",
		"_ = slices.Sorted(maps.Keys(m))":      "",
		"_ = time.Duration(n*1e9) + time.Hour": "",
	} {
		source := `package p; import ("maps"; "math/rand"; "slices"; "time")
			func f(n int, m map[int]int) { ` + statement + ` }`
		p := goPackage{Dir: t.TempDir(), GoFiles: []string{"p.go"}}
		require.NoError(t, os.WriteFile(filepath.Join(p.Dir, "p.go"), []byte(source), 0o600))
		if found := findHazards(t, p); want == "" {
			require.Empty(t, found, statement)
		} else {
			require.Contains(t, fmt.Sprint(found), want, statement)
		}
	}
}

// findHazards lists what could differ between two nodes, in the hand-written files of a package.
func findHazards(t *testing.T, p goPackage) (found []string) {
	t.Helper()
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(positions, filepath.Join(p.Dir, name), nil, parser.ParseComments)
		require.NoError(t, err)
		files = append(files, file)
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
	config := types.Config{
		DisableUnusedImportCheck: true,
		Importer: importer.ForCompiler(positions, "gc", func(importPath string) (io.ReadCloser, error) {
			return os.Open(packageAt(t, importPath).Export)
		}),
	}
	_, err := config.Check(p.ImportPath, positions, files, info)
	require.NoError(t, err)

	for _, file := range slices.DeleteFunc(files, ast.IsGenerated) {
		ast.PreorderStack(file, nil, func(node ast.Node, parents []ast.Node) bool {
			what := hazard(info, node, parents)
			if what != "" {
				found = append(found, fmt.Sprintf("%s: %s", positions.Position(node.Pos()), what))
			}
			return what == ""
		})
	}
	return found
}

func hazard(info *types.Info, node ast.Node, parents []ast.Node) string {
	const mapOrder = "the order of a map"
	switch n := node.(type) {
	case *ast.GoStmt, *ast.SelectStmt:
		return "a goroutine"
	case *ast.RangeStmt:
		if _, isMap := info.TypeOf(n.X).Underlying().(*types.Map); isMap {
			return mapOrder
		}
	case *ast.CallExpr:
		if _, name := imported(info, n.Fun); slices.Contains([]string{"maps.All", "maps.Keys", "maps.Values"}, name) {
			if outer, ok := parents[len(parents)-1].(*ast.CallExpr); !ok || types.ExprString(outer.Fun) != "slices.Sorted" {
				return mapOrder
			}
		}
	}
	expression, ok := node.(ast.Expr)
	if !ok {
		return ""
	}
	if from, name := imported(info, expression); within(from, "math/rand", "crypto/rand", "os", "runtime/metrics", "unsafe") ||
		slices.Contains([]string{"time.Now", "time.Since", "time.Until", "time.Local"}, name) {
		return name
	}
	// A constant is exact, whatever it looks like.
	value := info.Types[expression]
	if value.Type != nil && value.Value == nil {
		if basic, ok := value.Type.Underlying().(*types.Basic); ok && basic.Info()&(types.IsFloat|types.IsComplex) != 0 {
			return "a float"
		}
	}
	return ""
}

// imported returns the package and the full name of what an expression such as time.Now refers to.
func imported(info *types.Info, expression ast.Expr) (from, name string) {
	if selector, ok := expression.(*ast.SelectorExpr); ok {
		if object := info.Uses[selector.Sel]; object != nil && object.Pkg() != nil && object.Parent() == object.Pkg().Scope() {
			return object.Pkg().Path(), object.Pkg().Path() + "." + object.Name()
		}
	}
	return "", ""
}
