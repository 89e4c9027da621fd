// Package cli holds the commands of x/fairshare, for a chain's binary to mount.
package cli

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
)

// A session is a run of a command that asks a node.
type session struct {
	*command.Run
	node *node.Node
}

func newSession(r *command.Run) *session { return &session{r, node.At(r.Client, r.Client.Height)} }
