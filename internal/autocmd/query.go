package autocmd

import (
	"fmt"
	"strconv"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/codec"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	gogoproto "github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/dynamicpb"
)

func (m method) query() *cobra.Command {
	cmd := m.command()
	flags.AddQueryFlagsToCmd(cmd)
	flags.AddKeyringFlags(cmd.Flags())
	paginated := m.Input().Fields().ByName(paginationField) != nil
	if paginated {
		flags.AddPaginationFlagsToCmd(cmd, "entries")
	}
	m.addFlags(cmd, paginationField)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		clientCtx, err := client.GetClientQueryContext(cmd)
		if err != nil {
			return err
		}
		fields, err := m.read(clientCtx, cmd, args, paginationField)
		if err != nil {
			return err
		}
		if paginated {
			if fields[paginationField], err = readPage(clientCtx, cmd); err != nil {
				return err
			}
		}
		request, err := fields.message(clientCtx, m.Input())
		if err != nil {
			return err
		}
		reply, err := newMessage(m.Output())
		if err != nil {
			return err
		}

		// With --grpc-addr the SDK sends no height, and gRPC's own codec cannot read the SDK's number types.
		ctx := metadata.AppendToOutgoingContext(cmd.Context(), grpctypes.GRPCBlockHeightHeader, strconv.FormatInt(clientCtx.Height, 10))
		sdkCodec := grpc.ForceCodec(codec.NewProtoCodec(clientCtx.InterfaceRegistry).GRPCCodec())
		if err := clientCtx.Invoke(ctx, fmt.Sprintf("/%s/%s", m.Parent().FullName(), m.Name()), request, reply, sdkCodec); err != nil {
			return err
		}
		return printReply(clientCtx, reply)
	}
	return cmd
}

// printReply also prints the few replies that are not gogoproto's. The codec cannot read the modules' settings in them.
func printReply(clientCtx client.Context, reply gogoproto.Message) error {
	modern, is := reply.(proto.Message)
	if !is {
		return clientCtx.PrintProto(reply)
	}
	files, err := gogoproto.MergedRegistry()
	if err != nil {
		return err
	}
	text, err := protojson.MarshalOptions{UseProtoNames: true, Resolver: dynamicpb.NewTypes(files)}.Marshal(modern)
	if err != nil {
		return err
	}
	return clientCtx.PrintRaw(text)
}

const paginationField = "pagination"

func readPage(clientCtx client.Context, cmd *cobra.Command) ([]byte, error) {
	decoded, err := client.FlagSetWithPageKeyDecoded(cmd.Flags())
	if err != nil {
		return nil, fmt.Errorf("--%s takes next_key as it was printed: %w", flags.FlagPageKey, err)
	}
	page, err := client.ReadPageRequest(decoded)
	if err != nil {
		return nil, err
	}
	return clientCtx.Codec.MarshalJSON(page)
}
