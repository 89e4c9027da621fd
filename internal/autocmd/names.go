package autocmd

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/spf13/cobra"
)

// span is a command's arguments from first on, but for the last few.
type span struct{ first, butLast int }

// accountArguments are the arguments that the modules' own transaction commands take only as an account's address.
var accountArguments = map[string]span{
	"authz grant":                    {0, 1},
	"authz revoke":                   {0, 1},
	"bank multi-send":                {1, 1},
	"bank send":                      {1, 1},
	"distribution set-withdraw-addr": {0, 0},
	"feegrant grant":                 {1, 0},
	"vesting create-periodic-vesting-account": {0, 1},
	"vesting create-permanent-locked-account": {0, 1},
	"vesting create-vesting-account":          {0, 2},
}

// AcceptKeyNames lets the name of a key stand for its address in the commands under tx that the modules write
// themselves, as it does in those that Add makes.
func AcceptKeyNames(tx *cobra.Command) error {
	for path, accounts := range accountArguments {
		cmd, rest, err := tx.Find(strings.Fields(path))
		if err != nil || len(rest) > 0 {
			return fmt.Errorf("there is no command %q", "tx "+path)
		}
		run := cmd.RunE
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			args = slices.Clone(args)
			for i := accounts.first; i < len(args)-accounts.butLast; i++ {
				account, err := findAccount(client.GetClientContextFromCmd(cmd), args[i])
				if err != nil {
					return err
				}
				args[i] = account.String()
			}
			return run(cmd, args)
		}
	}
	return nil
}
