package guard_test

import (
	"slices"
	"time"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	fairshare "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	day = 24 * time.Hour
	// pastEveryDueDate is longer than any time that a message or a parameter can set, short of centuries.
	pastEveryDueDate = 400 * day
)

var (
	governance = authtypes.NewModuleAddress(govtypes.ModuleName)
	gov        = governance.String()
)

func stake(amount int64) sdk.Coin   { return sdk.NewInt64Coin(sdk.DefaultBondDenom, amount) }
func stakes(amount int64) sdk.Coins { return sdk.Coins{stake(amount)} }
func weight(amount int64) sdk.Coin  { return sdk.NewInt64Coin("uweight", amount) }

// vast returns n × 10^24 stake, which is about as much as CometBFT can count.
func vast(n int64) sdk.Coin { return sdk.NewCoin(sdk.DefaultBondDenom, math.NewIntWithDecimal(n, 24)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// chain is the real app with a witness: an account that takes no part in a test, and then shows that it is not locked in.
type chain struct {
	*apptest.Chain
	t                      apptest.T
	operator, alice, bob   apptest.Account
	witness                apptest.Account
	validator, witnessPool string
	// unbondedAt is the height before the search last unbonded some stake.
	unbondedAt int64
}

func options(validators int) apptest.Options {
	return apptest.Options{Accounts: 3, Validators: validators, Coins: sdk.Coins{vast(10)}, Settings: map[string]any{}}
}

func start(t apptest.T, options apptest.Options) *chain {
	t.Helper()
	c := on(t, apptest.New(t, options))
	c.MustDeliver(c.witness, pool(c.witness.String(), c.witnessPool))
	return c
}

func on(t apptest.T, running *apptest.Chain) *chain {
	a := running.Accounts
	return &chain{running, t, running.Validators[0], a[0], a[1], a[2], sdk.ValAddress(running.Validators[0].Address).String(), "witness", 0}
}

func pool(admin, name string) *fairshare.MsgCreatePool {
	return &fairshare.MsgCreatePool{
		Admin: admin, Name: name, Resources: []fairshare.Resource{{Name: "cpu"}}, Denom: "uweight",
		Settings: fairshare.PoolSettings{RoundDuration: 366 * day, Open: true},
	}
}

func bid(owner, pool, name string) *fairshare.MsgPlaceBid {
	return &fairshare.MsgPlaceBid{
		Owner: owner, Pool: pool, Name: name, Deposit: weight(1e6), MinRoundDuration: new(time.Second),
		Terms: fairshare.BidTerms{Task: []fairshare.Amount{{Resource: "cpu", Amount: 1}}, Spend: weight(10)},
	}
}

// stakeWitness gives the witness a bid and some stake to take back, and a proposal whose deposit governance holds.
func (c *chain) stakeWitness() {
	c.t.Helper()
	p := c.govParams()
	deposit, half := sdk.Coins(p.MinDeposit), math.LegacyNewDecWithPrec(5, 1)
	if math.LegacyMustNewDecFromStr(p.MinInitialDepositRatio).LT(half) && math.LegacyMustNewDecFromStr(p.MinDepositRatio).LT(half) {
		deposit = deposit.Sub(deposit.QuoInt(math.NewInt(2))...) // It then waits for days, while other votes pass.
	}
	c.MustDeliver(c.witness,
		bid(c.witness.String(), c.witnessPool, "job"),
		stakingtypes.NewMsgDelegate(c.witness.String(), c.validator, stake(1000)),
		must(govv1.NewMsgSubmitProposal(nil, deposit, c.witness.String(), "pending", "Pending", "Pending", false)),
	)
}

func (c *chain) proposal(by apptest.Account, msgs ...sdk.Msg) *govv1.MsgSubmitProposal {
	return must(govv1.NewMsgSubmitProposal(msgs, c.govParams().MinDeposit, by.String(), "text", "Test", "Test", false))
}

// submit returns the number of a proposal that all who have stake vote for, or why it was refused.
func (c *chain) submit(msgs ...sdk.Msg) (uint64, error) {
	c.t.Helper()
	id := must(c.App.GovKeeper.ProposalID.Peek(c.Context()))
	_, err := c.Deliver(c.witness, c.proposal(c.witness, msgs...))
	if err == nil {
		c.voteFor(id)
	}
	return id, err
}

// smuggle opens a proposal as an earlier release would have, with no check, and all vote for it.
func (c *chain) smuggle(msgs ...sdk.Msg) uint64 {
	c.t.Helper()
	proposal := must(c.App.GovKeeper.SubmitProposal(c.Context(), msgs, "", "Test", "Test", c.witness.Address, false))
	must(c.App.GovKeeper.AddDeposit(c.Context(), proposal.Id, c.witness.Address, c.govParams().MinDeposit))
	c.voteFor(proposal.Id)
	return proposal.Id
}

func (c *chain) voteFor(id uint64) {
	c.t.Helper()
	var votes []apptest.Tx
	for _, voter := range slices.Concat(c.Validators, c.Accounts) {
		if len(must(c.App.StakingKeeper.GetDelegatorDelegations(c.Context(), voter.Address, 1))) > 0 {
			votes = append(votes, voter.Tx(govv1.NewMsgVote(voter.Address, id, govv1.OptionYes, "")))
		}
	}
	for _, result := range c.Block(time.Second, votes...).TxResults {
		require.NoError(c.t, apptest.Err(result), "a vote cannot be cast")
	}
}

// decide lets the vote on a proposal end.
func (c *chain) decide(id uint64) govv1.Proposal {
	c.t.Helper()
	c.Block(*c.govParams().VotingPeriod)
	return must(c.App.GovKeeper.Proposals.Get(c.Context(), id))
}

func (c *chain) pass(msgs ...sdk.Msg) {
	c.t.Helper()
	id, err := c.submit(msgs...)
	require.NoError(c.t, err)
	proposal := c.decide(id)
	require.Equal(c.t, govv1.StatusPassed, proposal.Status, proposal.FailedReason)
}

// requireAlive runs past every due date. Blocks must go on, and the witness cancels its bid, unbonds and passes a vote.
func (c *chain) requireAlive() {
	c.t.Helper()
	c.Block(time.Second)
	c.Block(pastEveryDueDate)
	require.Empty(c.t, c.App.BankKeeper.GetAllBalances(c.Context(), governance), "every deposit has been paid back")

	held := c.Balance(c.witness.Address, "uweight")
	c.MustDeliver(c.witness, &fairshare.MsgCancelBid{Owner: c.witness.String(), Pool: c.witnessPool, Name: "job"})
	require.True(c.t, c.Balance(c.witness.Address, "uweight").GTE(held.AddRaw(1e6)), "the bid's deposit comes back")
	c.MustDeliver(c.witness, stakingtypes.NewMsgUndelegate(c.witness.String(), c.validator, stake(100)))
	c.pass( // These undo whatever would keep the witness from bidding again.
		&fairshare.MsgUpdateParams{Authority: gov, Params: fairshare.DefaultParams()},
		&banktypes.MsgUpdateParams{Authority: gov, Params: banktypes.DefaultParams()},
		&banktypes.MsgSetSendEnabled{Authority: gov, UseDefaultFor: []string{"uweight"}},
	)
}

func (c *chain) govParams() govv1.Params { return must(c.App.GovKeeper.Params.Get(c.Context())) }

// These return a message that sets a module's parameters to the present ones, after an edit.

func (c *chain) setGov(edit func(*govv1.Params)) sdk.Msg {
	return &govv1.MsgUpdateParams{Authority: gov, Params: edited(c.govParams(), edit)}
}

func (c *chain) setAuth(edit func(*authtypes.Params)) sdk.Msg {
	return &authtypes.MsgUpdateParams{Authority: gov, Params: edited(c.App.AccountKeeper.GetParams(c.Context()), edit)}
}

func (c *chain) setStaking(edit func(*stakingtypes.Params)) sdk.Msg {
	return &stakingtypes.MsgUpdateParams{Authority: gov, Params: edited(must(c.App.StakingKeeper.GetParams(c.Context())), edit)}
}

func (c *chain) setSlashing(edit func(*slashingtypes.Params)) sdk.Msg {
	return &slashingtypes.MsgUpdateParams{Authority: gov, Params: edited(must(c.App.SlashingKeeper.GetParams(c.Context())), edit)}
}

func (c *chain) setComet(edit func(*consensustypes.MsgUpdateParams)) sdk.Msg {
	p := c.App.GetConsensusParams(c.Context())
	return new(edited(consensustypes.MsgUpdateParams{Authority: gov, Block: p.Block, Evidence: p.Evidence, Validator: p.Validator}, edit))
}

func edited[T any](value T, edit func(*T)) T {
	edit(&value)
	return value
}

// unguarded runs a message as an earlier release would have, had its proposal passed.
func (c *chain) unguarded(msg sdk.Msg) {
	c.t.Helper()
	_, err := c.unguardedRouter().Handler(msg)(c.Context(), msg)
	require.NoError(c.t, err)
}

func (c *chain) unguardedRouter() *baseapp.MsgServiceRouter {
	router := baseapp.NewMsgServiceRouter()
	router.SetInterfaceRegistry(c.App.AppCodec().InterfaceRegistry())
	queries := baseapp.NewGRPCQueryRouter()
	queries.SetInterfaceRegistry(c.App.AppCodec().InterfaceRegistry())
	require.NoError(c.t, c.App.ModuleManager.RegisterServices(module.NewConfigurator(c.App.AppCodec(), router, queries)))
	return router
}
