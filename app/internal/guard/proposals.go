package guard

import (
	errorsmod "cosmossdk.io/errors"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	fairshare "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// proposable names what a proposal may carry. None of these moves, lends or grants its signer's coins: x/gov pays
// deposits back in its EndBlocker, and halts the chain if one is missing.
func proposable(msg sdk.Msg) bool {
	switch msg.(type) {
	case *authtypes.MsgUpdateParams, *banktypes.MsgUpdateParams, *banktypes.MsgSetSendEnabled, *consensustypes.MsgUpdateParams,
		*distrtypes.MsgUpdateParams, *govv1.MsgUpdateParams, *slashingtypes.MsgUpdateParams, *stakingtypes.MsgUpdateParams,
		*fairshare.MsgUpdateParams:
	case *upgradetypes.MsgSoftwareUpgrade, *upgradetypes.MsgCancelUpgrade:
	case *distrtypes.MsgCommunityPoolSpend: // The community pool is in distribution's account.
	case *govv1.MsgExecLegacyContent: // Only text has a handler.
	case *authz.MsgExec: // What it carries is checked in turn.
	case *fairshare.MsgCreatePool, // The module takes no bond from governance.
		*fairshare.MsgUpdatePool, *fairshare.MsgPausePool, *fairshare.MsgResumePool, *fairshare.MsgTransferPool, *fairshare.MsgClosePool,
		*fairshare.MsgSetMember, *fairshare.MsgRemoveMember, *fairshare.MsgSetGroup, *fairshare.MsgRemoveGroup,
		*fairshare.MsgRemoveOffer, *fairshare.MsgRemoveBid:
	default:
		return false
	}
	return true
}

// checkMessage judges a message that is about to run. An authority other than governance may sign anything, since its
// coins are its own, but keeps to the same bounds.
func (g *Guard) checkMessage(ctx sdk.Context, msg sdk.Msg, byVote bool) error {
	if byVote {
		if _, err := unfold(msg); err != nil {
			return err
		}
	}
	submit, is := msg.(*govv1.MsgSubmitProposal)
	if !is {
		return g.checkChanges(ctx, msg)
	}
	proposed, err := submit.GetMsgs()
	if err != nil {
		return err
	}
	if proposed, err = unfold(proposed...); err != nil {
		return err
	}
	return g.checkChanges(ctx, proposed...)
}

// unfold returns the messages of a proposal in the order in which they would run, or refuses one of them. The codec
// has bounded their nesting.
func unfold(msgs ...sdk.Msg) (flat []sdk.Msg, err error) {
	for _, msg := range msgs {
		if !proposable(msg) {
			return nil, sdkerrors.ErrUnauthorized.Wrapf("governance may not sign %s: its coins are the deposits of open proposals, so it only sets "+
				"parameters, plans upgrades, spends the community pool and runs pools; send this from an account of your own", sdk.MsgTypeURL(msg))
		}
		exec, is := msg.(*authz.MsgExec)
		if !is {
			flat = append(flat, msg)
			continue
		}
		inner, err := exec.GetMessages()
		if err != nil {
			return nil, err
		}
		if inner, err = unfold(inner...); err != nil {
			return nil, err
		}
		flat = append(flat, inner...)
	}
	return flat, nil
}

// checkChanges judges the plans and parameters in some messages, each against what the ones before it would leave.
func (g *Guard) checkChanges(ctx sdk.Context, msgs ...sdk.Msg) error {
	var now *params // Read only when needed, so that other messages use no gas here.
	for _, msg := range msgs {
		if upgrade, is := msg.(*upgradetypes.MsgSoftwareUpgrade); is && g.Upgrade.HasHandler(upgrade.Plan.Name) {
			return sdkerrors.ErrInvalidRequest.Wrapf("this binary already knows the plan %q, and would halt as soon as it was scheduled; "+
				"name the plan of a later release", upgrade.Plan.Name)
		}
		change := changeOf(msg)
		if change == nil {
			continue
		}
		if now == nil {
			stored, err := g.readParams(ctx)
			if err != nil {
				return err
			}
			now = &stored
		}
		next := *now
		err := change(&next)
		if err == nil {
			err = g.checkBounds(ctx, now, &next)
		}
		if err != nil {
			return errorsmod.Wrap(sdkerrors.ErrInvalidRequest, err.Error())
		}
		now = &next
	}
	return nil
}
