package place

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The gate holds on every path only if nothing but the editor changes leases.
func TestOnlyTheEditorChangesTheLayout(t *testing.T) {
	state := regexp.MustCompile(`\.(placed|tops|homes|holdings|leases|devices|seats|seatCount|journal|trials)\b`)
	ungated := regexp.MustCompile(`\.(apply|record\w*|resume(Leases|Seats)|devices\[.*\]\.change)$`)
	files, err := filepath.Glob("*.go")
	require.NoError(t, err)

	editors := map[string]bool{}
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		require.NoError(t, err)
		for _, decl := range file.Decls {
			f, ok := decl.(*ast.FuncDecl)
			if !ok || strings.HasSuffix(name, "_test.go") {
				continue
			}
			owner := f.Name.Name
			if f.Recv != nil {
				owner = types.ExprString(f.Recv.List[0].Type)
			}
			note := func(pattern *regexp.Regexp, exprs ...ast.Expr) {
				for _, e := range exprs {
					if pattern.MatchString(types.ExprString(e)) {
						editors[owner] = true
					}
				}
			}
			for node := range ast.Preorder(f) {
				switch n := node.(type) {
				case *ast.AssignStmt:
					note(state, n.Lhs...)
				case *ast.IncDecStmt:
					note(state, n.X)
				case *ast.SelectorExpr:
					note(ungated, n)
				}
			}
		}
	}
	require.Equal(t, map[string]bool{"newLayout": true, "*editor": true}, editors)
}

// running returns an editor for one offer, on which a claim holds five tasks.
func running(target, minTasks uint64) *editor {
	p := &Problem{
		Offers: [][]uint64{{5}},
		Claims: []Claim{{Task: []uint64{1}, Target: target, MinTasks: minTasks, Leases: []Lease{{Tasks: 5}}}},
		Order:  func(int, uint64, int, uint64) int { return 0 },
	}
	e := &editor{layout: newLayout(p, newBudget(p, solveSteps))}
	e.resume()
	return e
}

func TestTheEditorStopsOnlyWhatTheGateAllows(t *testing.T) {
	all := seat{0, anyDevice, 5}
	for name, test := range map[string]struct {
		target, minTasks uint64
		why              reason
		left             uint64
	}{
		"surplus for a due task":  {3, 0, reason{outranked, surplus}, 3},
		"nothing for free room":   {3, 0, reason{outranked, beyond}, 5},
		"no due task for ceiling": {5, 0, reason{overCeiling, surplus}, 5},
		"a broken gang":           {6, 6, reason{cause: brokenGang}, 0},
		"no whole gang":           {5, 5, reason{cause: brokenGang}, 5},
		"any task that moves":     {5, 0, reason{cause: makingWay}, 0},
	} {
		e := running(test.target, test.minTasks)
		require.Equal(t, 5-test.left, e.stop(all, 0, test.why), name)
		require.Equal(t, test.left, e.layout.held(0, 0).tasks, name)

		e = running(test.target, test.minTasks)
		if replace := func() { e.replace([]seat{all}, test.why, 0, 0, 1) }; test.left > 0 {
			require.Panics(t, replace, name)
		} else {
			require.NotPanics(t, replace, name)
		}
	}
}
