package cli

import (
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/address"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func governance() string { return sdk.AccAddress(address.Module(govtypes.ModuleName)).String() }

// whyGovernancePaysNothing is also why the chain refuses a proposal that would have it pay.
const whyGovernancePaysNothing = "the coins in governance's account are the deposits of open proposals"

// checkSparesGovernance refuses to write for governance a message that moves, locks or grants its signer's coins.
func (a author) checkSparesGovernance(msgs []sdk.Msg) error {
	if a.Signer() != governance() {
		return nil
	}
	for _, msg := range msgs {
		switch msg.(type) {
		case *types.MsgPlaceOffer, *types.MsgPlaceBid, *types.MsgFundBid, *banktypes.MsgSend, *authz.MsgGrant, *govv1.MsgSubmitProposal:
			return fmt.Errorf("%s, so it may not sign %s; give --from an account of your own", whyGovernancePaysNothing, sdk.MsgTypeURL(msg))
		}
	}
	return nil
}
