package autocmd

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	cosmosproto "github.com/cosmos/cosmos-proto"
	"github.com/cosmos/cosmos-sdk/client"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// encode turns what a user typed into a field's JSON.
func encode(clientCtx client.Context, field protoreflect.FieldDescriptor, text string) (json.RawMessage, error) {
	switch field.Kind() {
	case protoreflect.StringKind:
		resolved, err := resolve(clientCtx, field, text)
		if err != nil {
			return nil, err
		}
		return json.Marshal(resolved)
	case protoreflect.BytesKind:
		return json.Marshal(text)
	case protoreflect.EnumKind:
		known := choices(field.Enum())
		at := slices.Index(known, choice(field.Enum(), text))
		if at < 0 {
			return nil, fmt.Errorf("%.80q is not one of %s", text, strings.Join(known, ", "))
		}
		return json.Marshal(field.Enum().Values().Get(at).Name())
	case protoreflect.BoolKind, protoreflect.MessageKind:
		if !json.Valid([]byte(text)) {
			return nil, fmt.Errorf("%.80q is not JSON", text)
		}
		return json.RawMessage(text), nil
	default:
		number, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return nil, fmt.Errorf("%.80q is not a whole number from 0 to 2^64 - 1", text)
		}
		return json.Marshal(number)
	}
}

func choices(enum protoreflect.EnumDescriptor) []string {
	names := make([]string, enum.Values().Len())
	for i := range names {
		names[i] = choice(enum, string(enum.Values().Get(i).Name()))
	}
	return names
}

// choice shortens PROPOSAL_STATUS_VOTING_PERIOD to voting-period.
func choice(enum protoreflect.EnumDescriptor, name string) string {
	prefix := strings.TrimSuffix(string(enum.Values().Get(0).Name()), "UNSPECIFIED")
	return strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(strings.ToUpper(name), prefix), "_", "-"))
}

// resolve lets the name of a key stand for its account or its validator, and a public key for its consensus address.
func resolve(clientCtx client.Context, field protoreflect.FieldDescriptor, text string) (string, error) {
	switch proto.GetExtension(field.Options(), cosmosproto.E_Scalar) {
	case "cosmos.AddressString":
		// The SDK marks a few validator addresses in this way too.
		if _, err := sdk.ValAddressFromBech32(text); err == nil {
			return text, nil
		}
		account, err := findAccount(clientCtx, text)
		return account.String(), err
	case "cosmos.ValidatorAddressString":
		if _, err := sdk.ValAddressFromBech32(text); err == nil {
			return text, nil
		}
		account, err := findAccount(clientCtx, text)
		return sdk.ValAddress(account).String(), err
	case "cosmos.ConsensusAddressString":
		var key cryptotypes.PubKey
		if clientCtx.Codec.UnmarshalInterfaceJSON([]byte(text), &key) == nil {
			return sdk.ConsAddress(key.Address()).String(), nil
		}
	}
	return text, nil
}

func findAccount(clientCtx client.Context, text string) (sdk.AccAddress, error) {
	address, err := sdk.AccAddressFromBech32(text)
	if err == nil {
		return address, nil
	}
	if clientCtx.Simulate {
		return nil, fmt.Errorf("%.100q is not an address, and --dry-run opens no keyring: %w", text, err)
	}
	key, keyErr := clientCtx.Keyring.Key(text)
	if keyErr != nil {
		return nil, fmt.Errorf("%.100q is neither a key in the keyring nor an address: %w", text, err)
	}
	return key.GetAddress()
}
