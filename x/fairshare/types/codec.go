package types

import (
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/legacy"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/msgservice"
)

// RegisterLegacyAminoCodec registers the amino name of every message.
func RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	legacy.RegisterAminoMsg(cdc, &MsgCreatePool{}, "fairshare/MsgCreatePool")
	legacy.RegisterAminoMsg(cdc, &MsgUpdatePool{}, "fairshare/MsgUpdatePool")
	legacy.RegisterAminoMsg(cdc, &MsgPausePool{}, "fairshare/MsgPausePool")
	legacy.RegisterAminoMsg(cdc, &MsgResumePool{}, "fairshare/MsgResumePool")
	legacy.RegisterAminoMsg(cdc, &MsgTransferPool{}, "fairshare/MsgTransferPool")
	legacy.RegisterAminoMsg(cdc, &MsgClosePool{}, "fairshare/MsgClosePool")
	legacy.RegisterAminoMsg(cdc, &MsgSetMember{}, "fairshare/MsgSetMember")
	legacy.RegisterAminoMsg(cdc, &MsgRemoveMember{}, "fairshare/MsgRemoveMember")
	legacy.RegisterAminoMsg(cdc, &MsgSetGroup{}, "fairshare/MsgSetGroup")
	legacy.RegisterAminoMsg(cdc, &MsgRemoveGroup{}, "fairshare/MsgRemoveGroup")
	legacy.RegisterAminoMsg(cdc, &MsgRemoveOffer{}, "fairshare/MsgRemoveOffer")
	legacy.RegisterAminoMsg(cdc, &MsgRemoveBid{}, "fairshare/MsgRemoveBid")
	legacy.RegisterAminoMsg(cdc, &MsgPlaceOffer{}, "fairshare/MsgPlaceOffer")
	legacy.RegisterAminoMsg(cdc, &MsgRenewOffer{}, "fairshare/MsgRenewOffer")
	legacy.RegisterAminoMsg(cdc, &MsgWithdrawOffer{}, "fairshare/MsgWithdrawOffer")
	legacy.RegisterAminoMsg(cdc, &MsgPlaceBid{}, "fairshare/MsgPlaceBid")
	legacy.RegisterAminoMsg(cdc, &MsgFundBid{}, "fairshare/MsgFundBid")
	legacy.RegisterAminoMsg(cdc, &MsgSetDemand{}, "fairshare/MsgSetDemand")
	legacy.RegisterAminoMsg(cdc, &MsgCancelBid{}, "fairshare/MsgCancelBid")
	legacy.RegisterAminoMsg(cdc, &MsgCollect{}, "fairshare/MsgCollect")
	legacy.RegisterAminoMsg(cdc, &MsgUpdateParams{}, "fairshare/MsgUpdateParams")
	cdc.RegisterConcrete(Params{}, "fairshare/Params", nil)
}

// RegisterInterfaces registers every message as an sdk.Msg.
func RegisterInterfaces(registry codectypes.InterfaceRegistry) {
	registry.RegisterImplementations((*sdk.Msg)(nil),
		&MsgCreatePool{},
		&MsgUpdatePool{},
		&MsgPausePool{},
		&MsgResumePool{},
		&MsgTransferPool{},
		&MsgClosePool{},
		&MsgSetMember{},
		&MsgRemoveMember{},
		&MsgSetGroup{},
		&MsgRemoveGroup{},
		&MsgRemoveOffer{},
		&MsgRemoveBid{},
		&MsgPlaceOffer{},
		&MsgRenewOffer{},
		&MsgWithdrawOffer{},
		&MsgPlaceBid{},
		&MsgFundBid{},
		&MsgSetDemand{},
		&MsgCancelBid{},
		&MsgCollect{},
		&MsgUpdateParams{},
	)
	msgservice.RegisterMsgServiceDesc(registry, &_Msg_serviceDesc)
}
