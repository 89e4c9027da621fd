// Package command has what any of the module's commands needs: its declaration, its accounts and files, and the terminal.
package command

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/version"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
)

// Help describes a command. The arguments that Use names, optional ones in brackets, are the ones that it takes.
type Help struct {
	Use, Short, Long string
	// Examples follow the binary's name.
	Examples []string
}

// New returns a command that reads its client context and calls run. Optional arguments that were left out are empty.
func New(h Help, read func(*cobra.Command) (client.Context, error), run func(r *Run, args []string) error) *cobra.Command {
	binary := version.AppName
	if strings.HasPrefix(binary, "<") { // the SDK's placeholder, in a build without linker flags
		binary = "fairshared"
	}
	return &cobra.Command{
		Use:     h.Use,
		Short:   h.Short,
		Long:    strings.TrimSpace(h.Short + ".\n\n" + h.Long),
		Example: "  " + binary + " " + strings.Join(h.Examples, "\n  "+binary+" "),
		Args:    h.checkArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			cmd.SilenceUsage = true
			clientCtx, err := read(cmd)
			if err != nil {
				return err
			}
			if format := clientCtx.OutputFormat; format != flags.OutputFormatText && format != flags.OutputFormatJSON {
				return fmt.Errorf("unknown output format %.80q; use text or json", format)
			}
			return Plain(run(NewRun(cmd, clientCtx), append(args, make([]string, len(h.arguments())-len(args))...)))
		},
	}
}

func (h Help) arguments() []string { return strings.Fields(h.Use)[1:] }

func (h Help) checkArgs(cmd *cobra.Command, args []string) error {
	required, _, _ := strings.Cut(h.Use, "[")
	if len(args) >= len(strings.Fields(required))-1 && len(args) <= len(h.arguments()) {
		return nil
	}
	cmd.SilenceUsage = true
	return fmt.Errorf("wrong number of arguments (%d); use %q, as in\n%s", len(args), h.Use, cmd.Example)
}

// Group returns a command that only holds others.
func Group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, DisableFlagParsing: true, SuggestionsMinimumDistance: 2, RunE: client.ValidateCmd}
	cmd.AddCommand(commands...)
	return cmd
}

// Plain fits an error, if there is one, for a terminal. It loses the source lines that registered errors print, and
// whatever a node or a file put in it stays text.
func Plain(err error) error {
	if err == nil {
		return nil
	}
	return plainError{err}
}

type plainError struct{ error }

var sourceLine = regexp.MustCompile(` \[[^\]\s]+\.go:\d+\]`)

func (e plainError) Error() string {
	lines := strings.Split(sourceLine.ReplaceAllString(e.error.Error(), ""), "\n")
	for i, line := range lines {
		lines[i] = table.Text(line)
	}
	return strings.Join(lines, "\n")
}

func (e plainError) Unwrap() error { return e.error }
