package fairshare_test

import (
	"slices"
	"strings"
	"testing"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"
	msgv1 "cosmossdk.io/api/cosmos/msg/v1"
	"github.com/cosmos/cosmos-sdk/types/module"
	gogoproto "github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/x/fairshare"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// AutoCLI refuses to build a binary's commands if any option names a method or a field that does not exist.
func TestAutoCLIOptionsMatchTheServices(t *testing.T) {
	options := fairshare.AppModule{}.AutoCLIOptions()
	for _, service := range []*autocliv1.ServiceCommandDescriptor{options.Query, options.Tx} {
		found, err := gogoproto.HybridResolver.FindDescriptorByName(protoreflect.FullName(service.Service))
		require.NoError(t, err)
		descriptor, ok := found.(protoreflect.ServiceDescriptor)
		require.True(t, ok)

		var methods, described []string
		for i := range descriptor.Methods().Len() {
			methods = append(methods, string(descriptor.Methods().Get(i).Name()))
		}
		for _, command := range service.RpcCommandOptions {
			described = append(described, command.RpcMethod)
		}
		require.ElementsMatch(t, methods, described)

		for _, command := range service.RpcCommandOptions {
			if !command.Skip {
				checkArguments(t, command, descriptor.Methods().ByName(protoreflect.Name(command.RpcMethod)).Input())
			}
		}
	}
}

func checkArguments(t *testing.T, command *autocliv1.RpcCommandOptions, request protoreflect.MessageDescriptor) {
	t.Helper()
	signers, ok := proto.GetExtension(request.Options(), msgv1.E_Signer).([]string)
	require.True(t, ok)
	require.Equal(t, slices.Contains(signers, "authority"), command.GovProposal, command.Use)
	require.Len(t, command.PositionalArgs, len(strings.Fields(command.Use))-1, command.Use)
	for i, argument := range command.PositionalArgs {
		field := request.Fields().ByName(protoreflect.Name(argument.ProtoField))
		require.NotNil(t, field, "%s has no field %s", request.Name(), argument.ProtoField)
		require.False(t, field.IsList(), "%s: a list is given by a flag", command.Use)
		require.NotContains(t, signers, argument.ProtoField, "%s: the signer is given by --from", command.Use)
		require.False(t, argument.Optional && i < len(command.PositionalArgs)-1, "%s: only the last can be optional", command.Use)
	}
}

func TestCommandsCoverTheServicesUnderTheSameNames(t *testing.T) {
	tx, query := &cobra.Command{}, &cobra.Command{}
	basics := module.NewBasicManager(fairshare.AppModule{})
	basics.AddTxCommands(tx)
	basics.AddQueryCommands(query)

	options := fairshare.AppModule{}.AutoCLIOptions()
	for root, service := range map[*cobra.Command]*autocliv1.ServiceCommandDescriptor{tx: options.Tx, query: options.Query} {
		require.False(t, service.EnhanceCustomCommand)
		for _, command := range service.RpcCommandOptions {
			if command.Skip {
				continue
			}
			name, byOwner := strings.CutSuffix(strings.Fields(command.Use)[0], "-by-owner")
			found, _, err := root.Find([]string{types.ModuleName, name})
			require.NoError(t, err)
			require.Equal(t, name, found.Name())
			if byOwner {
				require.NotNil(t, found.Flag("owner"), name)
			}
		}
	}
}

func TestChainServesTheAutoCLIOptions(t *testing.T) {
	chain := apptest.New(t, apptest.Options{})
	served, err := autocliv1.NewQueryClient(chain.Conn()).AppOptions(t.Context(), &autocliv1.AppOptionsRequest{})
	require.NoError(t, err)
	require.True(t, proto.Equal(fairshare.AppModule{}.AutoCLIOptions(), served.ModuleOptions[types.ModuleName]))
}
