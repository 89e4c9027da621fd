package autocmd

import (
	"errors"
	"slices"

	msgv1 "cosmossdk.io/api/cosmos/msg/v1"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// transaction returns a command whose signer is the argument for that field if there is one, and otherwise --from.
func (m method) transaction() *cobra.Command {
	cmd := m.command()
	flags.AddTxFlagsToCmd(cmd)
	signers, _ := proto.GetExtension(m.Input().Options(), msgv1.E_Signer).([]string)
	signer := m.Input().Fields().ByName(protoreflect.Name(signers[0])) // The SDK registers no message without one.
	m.addFlags(cmd, signer.Name())

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if at := slices.Index(m.arguments, signer); at >= 0 {
			if err := cmd.Flags().Set(flags.FlagFrom, args[at]); err != nil {
				return err
			}
		}
		clientCtx, err := client.GetClientTxContext(cmd)
		if err != nil {
			return err
		}
		if clientCtx.FromAddress.Empty() {
			return errors.New("no account to sign with; name a key with --from")
		}
		fields, err := m.read(clientCtx, cmd, args, signer.Name())
		if err != nil {
			return err
		}
		if fields[signer.Name()], err = encode(clientCtx, signer, clientCtx.FromAddress.String()); err != nil {
			return err
		}
		msg, err := fields.message(clientCtx, m.Input())
		if err != nil {
			return err
		}
		return tx.GenerateOrBroadcastTxCLI(clientCtx, cmd.Flags(), msg)
	}
	return cmd
}
