// Package cli holds the commands of x/fairshare, for a chain's binary to mount.
package cli

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"syscall"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/version"
	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A session is one run of a command. Results go to standard output, and all else to standard error.
type session struct {
	cmd    *cobra.Command
	ctx    context.Context
	client client.Context
	node   *node.Node
	// said holds the notices given and the questions agreed to, which a second attempt to send does not repeat.
	said map[string]bool
}

func newSession(cmd *cobra.Command, clientCtx client.Context) *session {
	return &session{cmd: cmd, ctx: cmd.Context(), client: clientCtx, node: node.At(clientCtx, clientCtx.Height), said: map[string]bool{}}
}

// help describes a command. The arguments that use names, optional ones in brackets, are the ones that it takes.
type help struct {
	use, short, long string
	// examples follow the binary's name.
	examples []string
	// oneOrder marks a list that the chain cannot reverse.
	oneOrder bool
}

type contextReader func(*cobra.Command) (client.Context, error)

func newCommand(h help, read contextReader, run func(s *session, args []string) error) *cobra.Command {
	binary := version.AppName
	if strings.HasPrefix(binary, "<") { // the SDK's placeholder, in a build without linker flags
		binary = "fairshared"
	}
	return &cobra.Command{
		Use:     h.use,
		Short:   h.short,
		Long:    strings.TrimSpace(h.short + ".\n\n" + h.long),
		Example: "  " + binary + " " + strings.Join(h.examples, "\n  "+binary+" "),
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
			// Optional arguments that were left out are empty.
			args = append(args, make([]string, len(h.arguments())-len(args))...)
			if err := run(newSession(cmd, clientCtx), args); err != nil {
				return plainError{err}
			}
			return nil
		},
	}
}

// A plainError is for a terminal. It lacks the source lines that registered errors print, and whatever a node or a
// file put in it stays text.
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

func (h help) arguments() []string { return strings.Fields(h.use)[1:] }

func (h help) checkArgs(cmd *cobra.Command, args []string) error {
	required, _, _ := strings.Cut(h.use, "[")
	if len(args) >= len(strings.Fields(required))-1 && len(args) <= len(h.arguments()) {
		return nil
	}
	cmd.SilenceUsage = true
	return fmt.Errorf("wrong number of arguments (%d); use %q, as in\n%s", len(args), h.use, cmd.Example)
}

func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, DisableFlagParsing: true, SuggestionsMinimumDistance: 2, RunE: client.ValidateCmd}
	cmd.AddCommand(commands...)
	return cmd
}

func (s *session) changed(flag string) bool { return s.cmd.Flags().Changed(flag) }

func (s *session) wantsJSON() bool { return s.client.OutputFormat == flags.OutputFormatJSON }

// address resolves an address or the name of a key. The empty text stays empty.
func (s *session) address(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	address, err := sdk.AccAddressFromBech32(text)
	if err == nil {
		return address.String(), nil
	}
	if s.client.Keyring != nil {
		if key, keyErr := s.client.Keyring.Key(text); keyErr == nil {
			address, err := key.GetAddress()
			return address.String(), err
		}
	}
	if strings.HasPrefix(strings.ToLower(text), sdk.GetConfig().GetBech32AccountAddrPrefix()+"1") {
		return "", fmt.Errorf("%.100q is not a valid address: %w", text, err)
	}
	return "", fmt.Errorf("%.100q is neither an address nor a key in the keyring; see \"keys list\", --home and --keyring-backend", text)
}

func (s *session) terms(pool types.Pool) terms.Reader {
	return terms.Reader{Pool: pool, Notify: s.notice}
}

// files returns a reader of files that may name these resources.
func (s *session) files(resources []types.Resource) listfile.Reader {
	return listfile.Reader{Stdin: s.cmd.InOrStdin(), Resources: resourceNames(resources), Notify: s.notice}
}

func resourceNames(resources []types.Resource) []string {
	names := make([]string, len(resources))
	for r, resource := range resources {
		names[r] = resource.Name
	}
	return names
}

// untilSignal ends the session's context at Ctrl-C or SIGTERM, for a command that runs until then.
func (s *session) untilSignal() (stop func()) {
	s.ctx, stop = signal.NotifyContext(s.ctx, os.Interrupt, syscall.SIGTERM)
	return stop
}

func (s *session) notice(text string) {
	if s.said[text] {
		return
	}
	s.cmd.PrintErrln("Notice: " + table.Text(text))
	if s.cmd.Flag(flags.FlagSkipConfirmation) != nil { // Those that only read, such as watch, may have cause to say it again.
		s.said[text] = true
	}
}

// confirm asks before anything is signed, unless --yes was given.
func (s *session) confirm(question string) error {
	if s.client.SkipConfirm || s.said[question] {
		return nil
	}
	s.cmd.PrintErr(question + " [y/N]: ")
	// The keyring reads its passphrase from the client's input, and must find the lines that follow this one.
	answer, _ := bufio.NewReader(cmp.Or(s.client.Input, s.cmd.InOrStdin())).ReadString('\n') // No answer is no.
	if file, is := s.cmd.InOrStdin().(*os.File); !is || !term.IsTerminal(int(file.Fd())) {
		s.cmd.PrintErrln()
	}
	if answer = strings.ToLower(strings.TrimSpace(answer)); answer != "y" && answer != "yes" {
		return errors.New("nothing was sent; answer y, or pass --yes")
	}
	s.said[question] = true
	return nil
}

// print writes the reply as JSON, or else the tables.
func (s *session) print(reply proto.Message, tables ...*table.Table) error {
	if !s.wantsJSON() {
		return s.printTables(tables...)
	}
	text, err := s.client.Codec.MarshalJSON(reply)
	if err != nil {
		return err
	}
	return s.println(string(text))
}

// printReport is print for what is not a reply of the node's. As in those, 64-bit numbers are strings.
func (s *session) printReport(report any, tables ...*table.Table) error {
	if !s.wantsJSON() {
		return s.printTables(tables...)
	}
	return json.NewEncoder(s.cmd.OutOrStdout()).Encode(report)
}

func (s *session) printTables(tables ...*table.Table) error {
	for i, t := range tables {
		if i > 0 {
			if err := s.println(""); err != nil {
				return err
			}
		}
		if err := t.Write(s.cmd.OutOrStdout()); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) println(line string) error {
	_, err := fmt.Fprintln(s.cmd.OutOrStdout(), line)
	return err
}
