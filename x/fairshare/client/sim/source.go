package sim

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/problem"
)

// A source is the files that a problem comes from.
type source struct{}

func addSourceFlags(*cobra.Command) *source { return &source{} }

func (s *source) load(cmd *cobra.Command, args []string) (*problem.Problem, error) {
	if len(args) == 0 {
		return nil, fmt.Errorf("give a problem FILE")
	}
	text, err := os.ReadFile(args[0])
	if err != nil {
		return nil, err
	}
	p, err := problem.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", args[0], err)
	}
	for _, notice := range p.Notices {
		notify(cmd, notice)
	}
	return p, nil
}

func resume(_ *cobra.Command, p *problem.Problem, path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return p.Resume(text)
}
