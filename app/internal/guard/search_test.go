package guard_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cosmos/cosmos-sdk/server"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	fairshare "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// messageTypes returns every message that the app has a handler for.
func messageTypes(c *chain) []string {
	urls := slices.Sorted(slices.Values(c.App.AppCodec().InterfaceRegistry().ListImplementations(sdk.MsgInterfaceProtoName)))
	return slices.DeleteFunc(urls, func(url string) bool { return c.App.MsgServiceRouter().HandlerByTypeURL(url) == nil })
}

// A new message fails this test until someone has decided whether a proposal may carry it, and whether it needs a check
// of its own in the guard. Then add it to testdata/messages.txt.
func TestEveryMessageHasBeenJudged(t *testing.T) {
	c := start(t, options(1))
	var verdicts strings.Builder
	for _, url := range messageTypes(c) {
		msg := must(c.App.AppCodec().InterfaceRegistry().Resolve(url))
		submit := c.proposal(c.alice, msg)
		verdict := "proposable"
		if _, err := c.App.MsgServiceRouter().Handler(submit)(c.Context(), submit); err != nil && strings.Contains(err.Error(), "governance may not sign") {
			verdict = "refused"
		}
		fmt.Fprintf(&verdicts, "%-10s %s\n", verdict, url)
	}
	require.Equal(t, string(must(os.ReadFile("testdata/messages.txt"))), verdicts.String())
}

// casesOnAChain follow one another, so that each meets what the others left.
const casesOnAChain = 10

// The search sends every type of message with odd values, by each road. After each, the chain must be alive.
func TestNoMessageStopsTheChain(t *testing.T) {
	chains, long := 15, os.Getenv("FAIRSHARE_LONG") != ""
	if long {
		chains = 600
	}
	urls := messageTypes(start(t, options(1)))
	risky := slices.DeleteFunc(slices.Clone(urls), func(url string) bool {
		return !strings.Contains(url, "staking") && !strings.Contains(url, "UpdateParams")
	})
	ran, total := map[string]int{}, 0
	for seed := range chains {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			defer func() { require.Nil(t, recover(), "%s", debug.Stack()) }() // The other seeds still run.
			settings := options(1 + seed%3)
			s := search{start(t, settings), rand.New(rand.NewPCG(uint64(seed), 18)), t, settings}
			for i := range casesOnAChain {
				// Half of the cases take the types in turn. The rest go where most harm can be done.
				url := urls[(seed*casesOnAChain+i)/2%len(urls)]
				if i%2 == 1 {
					url = risky[s.random.IntN(len(risky))]
				}
				if s.try(url) {
					ran[url]++
					total++
				}
			}
		})
	}
	t.Logf("%d cases, of which the chain carried out %d, of %d types", chains*casesOnAChain, total, len(ran))
	require.Greater(t, total, chains*casesOnAChain/5, "too few cases were valid")
	if long {
		never := slices.DeleteFunc(urls, func(url string) bool { return ran[url] > 0 })
		require.Equal(t, []string{"/cosmos.evidence.v1beta1.MsgSubmitEvidence"}, never, "the app has no handler for evidence in a transaction")
	}
}

// forAuthority matches the messages that only a vote can carry out.
var forAuthority = regexp.MustCompile("Params|Upgrade|Spend|SendEnabled|LegacyContent")

type search struct {
	*chain
	random  *rand.Rand
	t       *testing.T
	options apptest.Options
}

// try runs one case, and reports whether its message was carried out.
func (s search) try(url string) (ran bool) {
	s.stakeWitness()
	actor := []apptest.Account{s.operator, s.operator, s.alice, s.Validators[len(s.Validators)-1]}[s.random.IntN(4)]
	byVote := s.random.IntN(4) == 0
	if forAuthority.MatchString(url) {
		byVote = s.random.IntN(10) > 0
	}
	f := filler{chain: s.chain, Rand: s.random, signer: actor.Address}
	if s.setScene(actor, url); byVote {
		f.signer = governance
	}
	msg, inAuthz := f.message(url), s.random.IntN(3) == 0
	s.t.Logf("by vote: %t, in authz: %t, %s %.600v", byVote, inAuthz, url, msg)

	switch {
	case byVote && inAuthz:
		ran = s.vote(exec(governance, msg))
	case byVote:
		ran = s.vote(msg)
	case inAuthz:
		s.MustDeliver(actor, must(authz.NewMsgGrant(actor.Address, s.bob.Address, authz.NewGenericAuthorization(sdk.MsgTypeURL(exec(nil))), nil)))
		ran = s.send(s.bob, exec(s.bob.Address, exec(actor.Address, msg)))
	default:
		ran = s.send(actor, msg)
	}
	if strings.HasSuffix(url, "MsgSubmitProposal") && ran {
		id := must(s.App.GovKeeper.ProposalID.Peek(s.Context())) - 1
		if must(s.App.GovKeeper.Proposals.Get(s.Context(), id)).Status == govv1.StatusVotingPeriod {
			s.voteFor(id)
			s.decide(id)
		}
	}
	s.skipPlan()
	s.useGrants()
	s.requireAlive()
	return ran
}

// setScene gives the actor and governance something for each message to act on. Earlier cases may have made any of it
// impossible, so none of it has to succeed.
func (s search) setScene(actor apptest.Account, url string) {
	me, bob := actor.String(), s.bob.String()
	var txs []apptest.Tx
	add := func(signer apptest.Account, msgs ...sdk.Msg) {
		for _, msg := range msgs {
			txs = append(txs, signer.Tx(msg))
		}
	}
	if strings.HasPrefix(url, "/fairshare.") {
		for _, admin := range []string{me, gov} {
			lab, team := pool(me, "lab"+admin[5:10]), pool(me, "team"+admin[5:10])
			lab.Settings.RoundDuration, team.Weighting = time.Second, fairshare.WEIGHTING_ASSIGNED
			add(actor, lab, team, &fairshare.MsgSetGroup{Admin: me, Pool: team.Name, Group: fairshare.Group{Name: "job", Weight: 1}},
				&fairshare.MsgSetMember{Admin: me, Pool: lab.Name, Member: fairshare.Member{Address: bob, Provider: true}},
				&fairshare.MsgPlaceOffer{Provider: me, Pool: lab.Name, Name: "job", Capacity: []fairshare.Amount{{Resource: "cpu", Amount: 1}}},
				bid(me, lab.Name, "job"), &fairshare.MsgPausePool{Admin: me, Pool: team.Name},
				&fairshare.MsgTransferPool{Admin: me, Pool: lab.Name, NewAdmin: admin}, &fairshare.MsgTransferPool{Admin: me, Pool: team.Name, NewAdmin: admin})
		}
	} else {
		add(actor, stakingtypes.NewMsgDelegate(me, s.validator, stake(4e6)), stakingtypes.NewMsgUndelegate(me, s.validator, stake(2e6)),
			distrtypes.NewMsgFundCommunityPool(stakes(1e7), me), distrtypes.NewMsgDepositValidatorRewardsPool(me, s.validator, stakes(1e7)),
			must(authz.NewMsgGrant(actor.Address, s.bob.Address, banktypes.NewSendAuthorization(stakes(1), nil), nil)),
			must(feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{}, actor.Address, s.bob.Address)), s.proposal(actor))
	}
	if strings.HasSuffix(url, "MsgUnjail") { // A validator is jailed when it unbonds all of its own stake.
		own := sdk.ValAddress(actor.Address)
		if delegation, err := s.App.StakingKeeper.GetDelegation(s.Context(), actor.Address, own); err == nil {
			all := sdk.NewCoin(sdk.DefaultBondDenom, delegation.Shares.TruncateInt())
			txs = nil
			add(actor, stakingtypes.NewMsgUndelegate(me, own.String(), all), stakingtypes.NewMsgDelegate(me, own.String(), all))
		}
	}
	s.unbondedAt = s.Height()
	s.Block(0, txs...)
	s.Block(time.Second)
}

// send reports whether a transaction succeeded. One that could not be encoded, or fit in no block, is never sent.
func (s search) send(signer apptest.Account, msg sdk.Msg) bool {
	encoded, err := s.App.AppCodec().Marshal(msg)
	if err != nil || len(encoded) > 60_000 {
		return false
	}
	return s.Block(0, signer.Tx(msg)).TxResults[0].IsOK()
}

// vote passes a proposal if it is accepted. Half of the time it goes unchecked, like one from before an upgrade.
func (s search) vote(msg sdk.Msg) bool {
	ctx, submit := s.Context(), s.proposal(s.witness, msg)
	id := must(s.App.GovKeeper.ProposalID.Peek(ctx))
	if !s.send(s.witness, submit) {
		if s.random.IntN(2) == 0 || !s.wasAccepted(submit) {
			return false
		}
		id = s.smuggle(msg)
	} else {
		s.voteFor(id)
	}
	proposal := s.decide(id)
	require.NotRegexp(s.t, `\.go:\d+|0x[0-9a-f]{8}`, proposal.FailedReason, "the reason is stored, so it must be the same on every node")
	return proposal.Status == govv1.StatusPassed
}

// wasAccepted reports whether x/gov alone would open the proposal.
func (s search) wasAccepted(submit *govv1.MsgSubmitProposal) (accepted bool) {
	defer func() { _ = recover() }() // A panic fails the transaction, like an error.
	if _, err := s.App.TxConfig().TxDecoder()(s.Sign(s.witness.Tx(submit))[0]); err != nil {
		return false
	}
	scratch, _ := s.Context().CacheContext()
	_, err := s.unguardedRouter().Handler(submit)(scratch, submit)
	return err == nil
}

// useGrants has those who may have been granted something try to spend governance's coins.
func (s search) useGrants() {
	var txs []apptest.Tx
	for _, grantee := range []apptest.Account{s.operator, s.alice, s.bob} {
		fee := grantee.Tx(banktypes.NewMsgSend(grantee.Address, grantee.Address, stakes(1)))
		fee.Fee, fee.FeeGranter = stakes(1), governance
		txs = append(txs, grantee.Tx(exec(grantee.Address, banktypes.NewMsgSend(governance, grantee.Address, stakes(1)))), fee)
	}
	s.Block(0, txs...)
}

// skipPlan does what operators do about a plan that no release will ever know: they restart, and skip its height.
func (s search) skipPlan() {
	if plan, err := s.App.UpgradeKeeper.GetUpgradePlan(s.Context()); err == nil {
		s.options.Settings[server.FlagUnsafeSkipUpgrades] = []int{int(max(plan.Height, s.Height()+1))}
		s.Reopen()
	}
}
