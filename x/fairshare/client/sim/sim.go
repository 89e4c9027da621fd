// Package sim is the simulator: it clears rounds from files with the chain's own code, and needs
// no node.
package sim

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
)

// Command returns the sim command and its subcommands.
func Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sim",
		Short: "Share resources from a file, with the chain's own code and no node",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		// This replaces the root's hook, which would create a node home and open a keyring.
		PersistentPreRun: func(cmd *cobra.Command, _ []string) { cmd.SilenceUsage = true },
	}
	cmd.AddCommand(allocateCommand(), compareCommand(), paperCommand())
	return cmd
}

// A report is what a command found. Its exported fields are its JSON.
type report interface {
	tables() []*table.Table
}

// A format is the value of --output.
type format string

func addOutputFlag(cmd *cobra.Command) *format {
	f := format("text")
	cmd.Flags().VarP(&f, "output", "o", "Output format (text|json)")
	return &f
}

func (f *format) String() string { return string(*f) }
func (*format) Type() string     { return "string" }

func (f *format) Set(name string) error {
	if name != "text" && name != "json" {
		return fmt.Errorf("unknown output format %.80q; use text or json", name)
	}
	*f = format(name)
	return nil
}

func (f *format) print(w io.Writer, r report) error {
	if *f == "json" {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	}
	for i, t := range r.tables() {
		if i > 0 {
			fmt.Fprintln(w)
		}
		if err := t.Write(w); err != nil {
			return err
		}
	}
	return nil
}

// checkSVG refuses a path before a long run, not after it.
func checkSVG(path string) error {
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return fmt.Errorf("--svg needs a folder that exists: %w", err)
	}
	return nil
}

// notify writes to standard error, which keeps the results clean for a pipe.
func notify(cmd *cobra.Command, notice string) {
	fmt.Fprintln(cmd.ErrOrStderr(), "Notice:", table.Text(notice))
}
