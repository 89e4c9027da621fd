package command

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/spf13/cobra"
)

// TxContext reads the client context of a command with the SDK's transaction flags.
func TxContext(cmd *cobra.Command) (client.Context, error) {
	clientCtx, err := client.GetClientTxContext(cmd)
	switch from := cmd.Flag(flags.FlagFrom).Value; {
	case errors.Is(err, sdkerrors.ErrKeyNotFound):
		err = fmt.Errorf(`--from %.100q is no key in the keyring; see "keys list", --home and --keyring-backend`, from)
	case err != nil && strings.Contains(err.Error(), "in simulation mode"):
		err = fmt.Errorf(`--dry-run opens no keyring; give --from the address of %.100q, which "keys show" prints`, from)
	}
	return clientCtx, err
}

// Accounts translates between addresses and the names of keys.
type Accounts struct{ client client.Context }

// Signer returns the address of --from, or the empty text.
func (a Accounts) Signer() string { return a.client.FromAddress.String() }

// Address resolves an address or the name of a key. The empty text stays empty.
func (a Accounts) Address(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	address, err := sdk.AccAddressFromBech32(text)
	if err == nil {
		return address.String(), nil
	}
	if a.client.Keyring != nil {
		if key, keyErr := a.client.Keyring.Key(text); keyErr == nil {
			address, err := key.GetAddress()
			return address.String(), err
		}
	}
	if strings.HasPrefix(strings.ToLower(text), sdk.GetConfig().GetBech32AccountAddrPrefix()+"1") {
		return "", fmt.Errorf("%.100q is not a valid address: %w", text, err)
	}
	return "", fmt.Errorf("%.100q is neither an address nor a key in the keyring; see \"keys list\", --home and --keyring-backend", text)
}

// KeyNames returns the keyring's names by address. A query must not ask for a passphrase only to show names, so a
// keyring that may be locked is read only if the user has opened it, by typing the name of a key for an account.
func (a Accounts) KeyNames(typed string) map[string]string {
	ring := a.client.Keyring
	_, notAnAddress := sdk.AccAddressFromBech32(typed)
	opened := typed != "" && notAnAddress != nil
	if ring == nil || (!opened && ring.Backend() != keyring.BackendTest && ring.Backend() != keyring.BackendMemory) {
		return nil
	}
	names := map[string]string{}
	keys, _ := ring.List() // without names, the addresses stand alone
	for _, key := range keys {
		if address, err := key.GetAddress(); err == nil {
			names[address.String()] = key.Name
		}
	}
	return names
}
