package guard_test

import (
	"testing"
	"time"

	"cosmossdk.io/math"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/ed25519"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/bech32"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	vestingtypes "github.com/cosmos/cosmos-sdk/x/auth/vesting/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	fairshare "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type cometParams = consensustypes.MsgUpdateParams

func exec(grantee sdk.AccAddress, msgs ...sdk.Msg) sdk.Msg {
	return new(authz.NewMsgExec(grantee, msgs))
}

func plan(name string, height int64) sdk.Msg {
	return &upgradetypes.MsgSoftwareUpgrade{Authority: gov, Plan: upgradetypes.Plan{Name: name, Height: height}}
}

// harmfulVotes returns what would halt or lock a chain without the guard, by the words of its refusal.
func harmfulVotes(c *chain) []harm {
	alice, coins := c.alice.Address, stakes(1e6)
	send := banktypes.NewMsgSend(governance, alice, coins)
	maxGas := func(gas int64) sdk.Msg { return c.setComet(func(p *cometParams) { p.Block.MaxGas = gas }) }
	return []harm{
		{"may not sign /cosmos.bank.v1beta1.MsgSend", send},
		{"may not sign /cosmos.bank.v1beta1.MsgSend", exec(governance, exec(governance, send))},
		{"MsgMultiSend", banktypes.NewMsgMultiSend(banktypes.NewInput(governance, coins), []banktypes.Output{banktypes.NewOutput(alice, coins)})},
		{"MsgFundCommunityPool", distrtypes.NewMsgFundCommunityPool(coins, gov)},
		{"MsgDelegate", stakingtypes.NewMsgDelegate(gov, c.validator, coins[0])},
		{"MsgCreatePermanentLockedAccount", vestingtypes.NewMsgCreatePermanentLockedAccount(governance, apptest.NewAccount("new").Address, coins)},
		{"MsgDepositValidatorRewardsPool", distrtypes.NewMsgDepositValidatorRewardsPool(gov, c.validator, coins)},
		{"MsgGrantAllowance", must(feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{}, governance, alice))},
		{"MsgGrant", must(authz.NewMsgGrant(governance, alice, banktypes.NewSendAuthorization(coins, nil), nil))},
		{"MsgDeposit", govv1.NewMsgDeposit(governance, 1, coins)},
		{"MsgSubmitProposal", must(govv1.NewMsgSubmitProposal(nil, coins, gov, "text", "Title", "Summary", false))},

		{`already knows the plan "v0.1"`, plan("v0.1", 1e6)},
		{`already knows the plan "v0.2"`, plan("v0.2", 1e6)},
		{`already knows the plan "v0.3"`, exec(governance, plan("v0.3", 1e6))},

		{
			"block.max_bytes is 1000, with evidence.max_bytes 100 and staking.max_validators 100; give a block at least 402167 bytes",
			c.setComet(func(p *cometParams) { p.Block.MaxBytes, p.Evidence.MaxBytes = 1000, 100 }),
		},
		{"evidence.max_bytes 8388608", c.setComet(func(p *cometParams) { p.Evidence.MaxBytes = p.Block.MaxBytes })},
		{"staking.max_validators is 4294967295; give a value from 1 to 10000", c.setStaking(func(p *stakingtypes.Params) { p.MaxValidators = 1<<32 - 1 })},
		{"staking.max_validators 5000; give a block at least", c.setStaking(func(p *stakingtypes.Params) { p.MaxValidators = 5000 })},
		{"pub_key_types is [secp256k1]; add [ed25519]", c.setComet(func(p *cometParams) { p.Validator.PubKeyTypes = []string{"secp256k1"} })},

		{"block.max_gas is 0; give a value from 5000000 to 10000000000", maxGas(0)},
		{"block.max_gas is 1;", maxGas(1)},
		{"block.max_gas is 50000;", maxGas(50_000)},
		{"secp256k1 is 100000000; give a value from 1 to 20000", c.setAuth(func(p *authtypes.Params) { p.SigVerifyCostSecp256k1 = 1e8 })},
		{"per_byte is 1000000; give a value from 1 to 100", c.setAuth(func(p *authtypes.Params) { p.TxSizeCostPerByte = 1e6 })},
		{"tx_sig_limit is 1;", c.setAuth(func(p *authtypes.Params) { p.TxSigLimit = 1 })},

		{"min_deposit_ratio is abc; give a value from 0 to 1", c.setGov(func(p *govv1.Params) { p.MinDepositRatio = "abc" })},
		{"min_deposit is 1nothing; give at most 0nothing", c.setGov(func(p *govv1.Params) {
			p.MinDeposit, p.ExpeditedMinDeposit = sdk.Coins{sdk.NewInt64Coin("nothing", 1)}, sdk.Coins{sdk.NewInt64Coin("nothing", 2)}
		})},
		{"a tenth of what the validators hold", c.setGov(func(p *govv1.Params) {
			p.MinDeposit, p.ExpeditedMinDeposit = sdk.Coins{vast(1e9)}, sdk.Coins{vast(2e9)}
		})},
		{"voting_period is 2ms; give a value from 1m0s", c.setGov(func(p *govv1.Params) {
			p.VotingPeriod, p.ExpeditedVotingPeriod = new(2*time.Millisecond), new(time.Millisecond)
		})},
		{"voting_period is 876000h", c.setGov(func(p *govv1.Params) { p.VotingPeriod = new(36500 * day) })},
		{"gov.quorum is 1;", c.setGov(func(p *govv1.Params) { p.Quorum = "1" })},
		{"auth.authority is " + c.alice.String(), c.setComet(func(p *cometParams) { p.Auth = &cmtproto.AuthorityParams{Authority: c.alice.String()} })},
		{"vote_extensions_enable_height is 1000", c.setComet(func(p *cometParams) { p.Abci = &cmtproto.ABCIParams{VoteExtensionsEnableHeight: 1000} })},

		{"bond_denom is uweight; give stake", c.setStaking(func(p *stakingtypes.Params) { p.BondDenom, p.KeyRotationFee.Denom = "uweight", "uweight" })},
		{"unbonding_time is 876000h", c.setStaking(func(p *stakingtypes.Params) { p.UnbondingTime = 36500 * day })},
	}
}

type harm struct {
	refusal string
	msg     sdk.Msg
}

func TestHarmfulVotesAreRefusedWhenProposedAndWhenCarriedOut(t *testing.T) {
	c := start(t, options(1))
	for _, h := range harmfulVotes(c) {
		c.stakeWitness()
		_, err := c.submit(h.msg)
		require.ErrorContains(t, err, h.refusal)

		before := c.smuggle(&banktypes.MsgSetSendEnabled{Authority: gov, SendEnabled: []*banktypes.SendEnabled{{Denom: "before"}}})
		harmful := c.smuggle(pool(gov, "half-done"), h.msg)
		after := c.smuggle(&banktypes.MsgSetSendEnabled{Authority: gov, UseDefaultFor: []string{"before"}})
		failed := c.decide(harmful)
		require.Equal(t, govv1.StatusFailed, failed.Status)
		require.Contains(t, failed.FailedReason, h.refusal)
		for _, other := range []uint64{before, after} {
			require.Equal(t, govv1.StatusPassed, c.decide(other).Status, "it fails alone")
		}
		_, err = c.App.FairshareKeeper.GetPool(c.Context(), "half-done")
		require.ErrorIs(t, err, fairshare.ErrNotFound)
		c.requireAlive()
	}
}

func TestWhyAProposalFailedIsTheSameInEveryBuild(t *testing.T) {
	c := start(t, options(1))
	noAddress := &cmtproto.AuthorityParams{Authority: must(bech32.ConvertAndEncode("fair", nil))}
	reason := c.decide(c.smuggle(c.setComet(func(p *cometParams) { p.Auth = noAddress }))).FailedReason
	require.Equal(t, "invalid authority address in auth params: addresses cannot be empty: unknown address: invalid request", reason)
}

func TestTheHarshestVotesWithinTheBoundsLockNobodyIn(t *testing.T) {
	c := start(t, options(1))
	c.stakeWitness()
	c.pass(
		c.setStaking(func(p *stakingtypes.Params) { p.MaxValidators, p.UnbondingTime, p.HistoricalEntries = 1, 366*day, 0 }),
		// This is allowed only after the message before it.
		c.setComet(func(p *cometParams) { p.Block.MaxGas, p.Block.MaxBytes, p.Evidence.MaxBytes = 5e6, 70_000, 0 }),
		c.setAuth(func(p *authtypes.Params) {
			p.TxSizeCostPerByte, p.SigVerifyCostSecp256k1, p.MaxMemoCharacters = 100, 20_000, 1
		}),
		c.setGov(func(p *govv1.Params) {
			p.Quorum, p.Threshold, p.ExpeditedThreshold, p.MinDepositRatio = "0.9", "0.9", "1", "1"
			p.MinDeposit, p.ExpeditedMinDeposit = sdk.Coins{weight(1e14)}, sdk.Coins{weight(2e14)}
		}),
		&banktypes.MsgUpdateParams{Authority: gov},
	)
	c.requireAlive()
}

func TestAGenesisOutsideTheBoundsCanStillVote(t *testing.T) {
	c := start(t, options(1))
	c.unguarded(c.setGov(func(p *govv1.Params) { p.VotingPeriod, p.ExpeditedVotingPeriod = new(2*time.Second), new(time.Second) }))
	c.Block(0)
	c = on(t, apptest.Import(t, c.Export(), c.Time(), options(1)))
	c.pass(c.setGov(func(p *govv1.Params) { p.Quorum = "0.5" }))
	require.Equal(t, 2*time.Second, *c.govParams().VotingPeriod)
}

func (c *chain) newValidator(operator apptest.Account, key cryptotypes.PubKey, amount sdk.Coin) sdk.Msg {
	one := math.LegacyOneDec()
	return must(stakingtypes.NewMsgCreateValidator(sdk.ValAddress(operator.Address).String(), key, amount,
		stakingtypes.Description{Moniker: "new"}, stakingtypes.NewCommissionRates(one, one, one), math.OneInt()))
}

func TestAVoteIsJudgedByTheValidatorsOfItsLastDay(t *testing.T) {
	c := start(t, options(1))
	keyTypes := func(types ...string) sdk.Msg {
		return c.setComet(func(p *cometParams) { p.Validator.PubKeyTypes = types })
	}
	c.pass(keyTypes("ed25519", "secp256k1"))
	id, err := c.submit(keyTypes("ed25519"))
	require.NoError(t, err)
	c.MustDeliver(c.alice, c.newValidator(c.alice, secp256k1.GenPrivKeyFromSecret(nil).PubKey(), stake(1)))
	require.Contains(t, c.decide(id).FailedReason, "add [secp256k1]")
}

func TestNoTransactionLeavesValidatorsThatCometCannotUse(t *testing.T) {
	c := start(t, options(1))
	operator, alice := c.operator.String(), c.alice.String()
	unbond := func(amount int64) sdk.Msg { return stakingtypes.NewMsgUndelegate(operator, c.validator, stake(amount)) }
	c.MustDeliver(c.alice, c.newValidator(c.alice, ed25519.GenPrivKeyFromSecret(nil).PubKey(), stake(1)))
	c.MustDeliver(c.alice, stakingtypes.NewMsgDelegate(alice, sdk.ValAddress(c.alice.Address).String(), stake(1)),
		stakingtypes.NewMsgUndelegate(alice, sdk.ValAddress(c.alice.Address).String(), stake(1)))
	c.MustDeliver(c.operator, must(authz.NewMsgGrant(c.operator.Address, c.bob.Address, authz.NewGenericAuthorization(sdk.MsgTypeURL(unbond(1))), nil)))
	refused := func(refusal string, signer apptest.Account, msgs ...sdk.Msg) {
		t.Helper()
		_, err := c.Deliver(signer, msgs...)
		require.ErrorContains(t, err, refusal)
	}

	refused("would leave no validator", c.operator, unbond(1e9))
	refused("a stake of 1000000", c.operator, unbond(1e9-999_999))
	refused("would leave no validator", c.bob, exec(c.bob.Address, unbond(1e9)))
	refused("would leave no validator", c.operator, unbond(1e9-1_500_000),
		stakingtypes.NewMsgBeginRedelegate(operator, c.validator, sdk.ValAddress(c.alice.Address).String(), stake(750_000)))
	refused("least self-delegation", c.operator,
		stakingtypes.NewMsgEditValidator(c.validator, stakingtypes.Description{Moniker: "m"}, nil, new(math.NewInt(5e8))), unbond(5e8+1))
	refused("at most 1152921504606846975000000stake", c.alice, stakingtypes.NewMsgDelegate(alice, c.validator, vast(2)))
	refused("stake less", c.bob, c.newValidator(c.bob, ed25519.GenPrivKeyFromSecret([]byte("b")).PubKey(), vast(2)))

	c.stakeWitness()
	c.MustDeliver(c.operator, unbond(1e9-1e6))
	c.MustDeliver(c.alice, stakingtypes.NewMsgDelegate(alice, c.validator, vast(1)))
	refused("stake less", c.bob, stakingtypes.NewMsgDelegate(c.bob.String(), c.validator, vast(1)))
	c.requireAlive()
}

func (c *chain) consensusAddress(operator apptest.Account) cmttypes.Address {
	return must(must(c.App.StakingKeeper.GetValidator(c.Context(), sdk.ValAddress(operator.Address))).GetConsAddr())
}

func TestAVoteCannotJailEveryValidator(t *testing.T) {
	c := start(t, options(4))
	c.stakeWitness()
	for _, operator := range c.Validators {
		c.Absent = []cmttypes.Address{c.consensusAddress(operator)}
		for range 10 {
			c.Block(time.Second)
		}
	}
	c.Absent = nil
	c.pass(c.setSlashing(func(p *slashingtypes.Params) {
		p.SignedBlocksWindow, p.MinSignedPerWindow = 20, math.LegacyMustNewDecFromStr("0.95")
	}))
	c.requireAlive()
	require.Len(t, must(c.App.StakingKeeper.GetLastValidators(c.Context())), 4)

	t.Log("under the old rules again, one that stays away is jailed as usual")
	c.pass(c.setSlashing(func(p *slashingtypes.Params) { *p = slashingtypes.DefaultParams() }))
	c.Absent = []cmttypes.Address{c.consensusAddress(c.Validators[3])}
	for range 100 {
		c.Block(time.Second)
	}
	require.Len(t, must(c.App.StakingKeeper.GetLastValidators(c.Context())), 3)
}

func TestAValidatorMayLeaveJustBeforeALongHalt(t *testing.T) {
	c := start(t, options(2))
	c.stakeWitness()
	leaver := c.Validators[1]
	c.MustDeliver(leaver, stakingtypes.NewMsgUndelegate(leaver.String(), sdk.ValAddress(leaver.Address).String(), stake(1e9)))
	c.Block(pastEveryDueDate)
	c.requireAlive()
}
