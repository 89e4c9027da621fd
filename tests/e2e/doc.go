// Package e2e tests the built binary against real nodes, as an operator would use it.
package e2e
