package guard

import (
	"errors"

	cmttypes "github.com/cometbft/cometbft/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// params are the parameters that can stop a chain. Those of bank, distribution and x/fairshare cannot, at any value
// that their own modules accept. Copies share slices and pointers, so a change replaces those whole.
type params struct {
	comet    cmttypes.ConsensusParams
	auth     authtypes.Params
	gov      govv1.Params
	slashing slashingtypes.Params
	staking  stakingtypes.Params
}

func (g *Guard) readParams(ctx sdk.Context) (p params, err error) {
	comet, err := g.Consensus.ParamsStore.Get(ctx)
	if err != nil {
		return p, err
	}
	p.comet = cmttypes.ConsensusParams{}.Update(&comet)
	var errs [4]error
	p.auth, errs[0] = g.Accounts.Params.Get(ctx)
	p.gov, errs[1] = g.Gov.Params.Get(ctx)
	p.slashing, errs[2] = g.Slashing.GetParams(ctx)
	p.staking, errs[3] = g.Staking.GetParams(ctx)
	return p, errors.Join(errs[:]...)
}

func (g *Guard) writeParams(ctx sdk.Context, p params) error {
	return errors.Join(
		g.Consensus.ParamsStore.Set(ctx, p.comet.ToProto()),
		g.Accounts.Params.Set(ctx, p.auth),
		g.Gov.Params.Set(ctx, p.gov),
		g.Slashing.SetParams(ctx, p.slashing),
		g.Staking.SetParams(ctx, p.staking),
	)
}

// changeOf returns what a message does to the parameters, or nil if nothing. The change fails for values that their
// own module refuses, so the bounds never meet a missing one.
func changeOf(msg sdk.Msg) func(*params) error {
	switch msg := msg.(type) {
	case *authtypes.MsgUpdateParams:
		return func(p *params) error { p.auth = msg.Params; return p.auth.Validate() }
	case *govv1.MsgUpdateParams:
		return func(p *params) error { p.gov = msg.Params; return p.gov.ValidateBasic() }
	case *slashingtypes.MsgUpdateParams:
		return func(p *params) error { p.slashing = msg.Params; return p.slashing.Validate() }
	case *stakingtypes.MsgUpdateParams:
		return func(p *params) error { p.staking = msg.Params; return p.staking.Validate() }
	case *consensustypes.MsgUpdateParams:
		return func(p *params) error {
			update, err := msg.ToProtoConsensusParams()
			if err != nil {
				return err
			}
			p.comet = p.comet.Update(&update)
			return p.comet.ValidateBasic()
		}
	default:
		return nil
	}
}
