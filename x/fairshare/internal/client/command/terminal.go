package command

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
)

// A Dialog gives notices and asks questions, on standard error.
type Dialog struct {
	cmd    *cobra.Command
	client client.Context
	// said holds the notices given and the questions agreed to, which a second attempt to send does not repeat.
	said map[string]bool
}

// Notice says something that is no result and no error.
func (d Dialog) Notice(text string) {
	if d.said[text] {
		return
	}
	d.cmd.PrintErrln("Notice: " + table.Text(text))
	if d.cmd.Flag(flags.FlagSkipConfirmation) != nil { // Those that only read, such as watch, may have cause to say it again.
		d.said[text] = true
	}
}

// Confirm asks before anything is signed, unless --yes was given.
func (d Dialog) Confirm(question string) error {
	if d.client.SkipConfirm || d.said[question] {
		return nil
	}
	d.cmd.PrintErr(question + " [y/N]: ")
	// The keyring reads its passphrase from the client's input, and must find the lines that follow this one.
	// ReadSlice stops when its buffer is full, where ReadString would read an endless input for ever.
	line, _ := bufio.NewReader(cmp.Or(d.client.Input, d.cmd.InOrStdin())).ReadSlice('\n') // No answer is no.
	if file, is := d.cmd.InOrStdin().(*os.File); !is || !term.IsTerminal(int(file.Fd())) {
		d.cmd.PrintErrln()
	}
	if answer := strings.ToLower(strings.TrimSpace(string(line))); answer != "y" && answer != "yes" {
		return errors.New("nothing was sent; answer y, or pass --yes")
	}
	d.said[question] = true
	return nil
}

// A Printer writes results to standard output, as --output asks.
type Printer struct {
	out    io.Writer
	client client.Context
}

// WantsJSON reports whether results are JSON, and not tables.
func (p Printer) WantsJSON() bool { return p.client.OutputFormat == flags.OutputFormatJSON }

// Print writes the reply as JSON, or else the tables.
func (p Printer) Print(reply proto.Message, tables ...*table.Table) error {
	if !p.WantsJSON() {
		return p.printTables(tables)
	}
	text, err := p.client.Codec.MarshalJSON(reply)
	if err != nil {
		return err
	}
	return p.Println(string(text))
}

// PrintReport is Print for what is not a reply of the node's. As in those, 64-bit numbers are strings.
func (p Printer) PrintReport(report any, tables ...*table.Table) error {
	if !p.WantsJSON() {
		return p.printTables(tables)
	}
	return json.NewEncoder(p.out).Encode(report)
}

func (p Printer) printTables(tables []*table.Table) error {
	for i, t := range tables {
		if i > 0 {
			if err := p.Println(""); err != nil {
				return err
			}
		}
		if err := t.Write(p.out); err != nil {
			return err
		}
	}
	return nil
}

// Println writes a line as it is.
func (p Printer) Println(line string) error {
	_, err := fmt.Fprintln(p.out, line)
	return err
}
