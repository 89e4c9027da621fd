package cli

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authclient "github.com/cosmos/cosmos-sdk/x/auth/client"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
)

// WaitForBlocks makes another module's transaction commands, cmd and all under it, send as this module's do: each
// estimates its gas, waits for its block and fails if the chain refuses it. It also takes the SDK's "tx broadcast".
// Given --broadcast-mode, or a flag with which nothing is sent, a command runs as it did.
func WaitForBlocks(cmd *cobra.Command) {
	for _, child := range cmd.Commands() {
		WaitForBlocks(child)
	}
	original := cmd.RunE
	if original == nil || cmd.Flags().Lookup(flags.FlagBroadcastMode) == nil {
		return
	}
	run := sendGenerated
	if cmd.Name() == "broadcast" {
		run = sendSigned
	} else {
		cmd.Flag(flags.FlagGas).Usage = fmt.Sprintf(
			"Gas limit of a transaction, or auto (default: auto, or %d with --broadcast-mode, --generate-only or --offline)", flags.DefaultGasLimit)
	}
	cmd.Flag(flags.FlagBroadcastMode).Usage = "Return once the node has the transaction (sync) or at once (async), in place of waiting for its block"
	cmd.Flag(flags.FlagBroadcastMode).DefValue = ""
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		asBefore := cmd.Flags().Changed(flags.FlagBroadcastMode)
		for _, name := range []string{flags.FlagGenerateOnly, flags.FlagDryRun, flags.FlagAux, flags.FlagOffline} {
			asBefore = asBefore || cmd.Flag(name).Value.String() == "true"
		}
		if asBefore {
			return original(cmd, args)
		}
		return command.Plain(run(cmd, args, original))
	}
}

type runner = func(*cobra.Command, []string) error

func sendSigned(cmd *cobra.Command, args []string, _ runner) error {
	clientCtx, err := command.TxContext(cmd)
	if err != nil {
		return err
	}
	signed, err := authclient.ReadTxFromFile(clientCtx, args[0])
	if err != nil {
		return err
	}
	r := command.NewRun(cmd, clientCtx)
	return whileBlocksGoOn(r, func() error {
		response, err := send.CommitSigned(r.Ctx, clientCtx, signed)
		return printResponse(clientCtx, response, err)
	})
}

// sendGenerated sends the messages that the original command would have.
func sendGenerated(cmd *cobra.Command, args []string, original runner) error {
	if err := send.CheckFlags(cmd.Flags()); err != nil {
		return err
	}
	unsigned, err := generate(cmd, args, original)
	if err != nil || len(unsigned) == 0 {
		return err
	}
	clientCtx, err := signerContext(cmd)
	if err != nil {
		return err
	}
	r := command.NewRun(cmd, clientCtx)
	for line := range bytes.Lines(unsigned) {
		generated, err := clientCtx.TxConfig.TxJSONDecoder()(line)
		if err != nil {
			return err
		}
		if err := try(r, true, func(s signer) error { return sendForeign(s, generated.GetMsgs()) }); err != nil {
			return err
		}
	}
	return nil
}

// generate runs a command as if with --generate-only, and returns its transactions, one to a line.
func generate(cmd *cobra.Command, args []string, original runner) ([]byte, error) {
	var unsigned bytes.Buffer
	clientCtx, gas := client.GetClientContextFromCmd(cmd), cmd.Flag(flags.FlagGas).Value
	given := gas.String()
	// Only the messages are kept, so it needs neither the true chain id nor an estimate.
	generating := clientCtx.WithGenerateOnly(true).WithChainID("unsigned").WithOutput(&unsigned)
	err := errors.Join(client.SetCmdClientContext(cmd, generating), gas.Set(""))
	if err == nil {
		err = original(cmd, args)
	}
	return unsigned.Bytes(), errors.Join(err, client.SetCmdClientContext(cmd, clientCtx), gas.Set(given))
}

func sendForeign(s signer, msgs []sdk.Msg) error {
	prepared, err := s.attempt.Prepare(s.Ctx, msgs...)
	if err != nil {
		return err
	}
	var question bytes.Buffer
	for _, msg := range msgs {
		if sent, is := msg.(*banktypes.MsgSend); is {
			fmt.Fprintf(&question, "Send %s from %s to %s.\n", sent.Amount, sent.FromAddress, sent.ToAddress)
			continue
		}
		text, err := s.Client.Codec.MarshalInterfaceJSON(msg)
		if err != nil {
			return err
		}
		fmt.Fprintf(&question, "%s\n", text)
	}
	if fee := prepared.Fee(); !fee.IsZero() {
		fmt.Fprintf(&question, "The fee is %s.\n", fee)
	}
	if err := s.Confirm(question.String() + "Sign and send this transaction?"); err != nil {
		return err
	}
	response, err := prepared.Commit(s.Ctx)
	return printResponse(s.Client, response, err)
}

// printResponse prints a response, if there is one, in the form that scripts around the SDK's commands read.
func printResponse(clientCtx client.Context, response *sdk.TxResponse, err error) error {
	if response == nil {
		return err
	}
	return errors.Join(err, clientCtx.PrintProto(response))
}
