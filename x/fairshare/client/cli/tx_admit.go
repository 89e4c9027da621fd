package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// usualGas is more than the estimate for a bid, an offer or a change of demand in a pool of ordinary size.
const usualGas = 250_000

type admitFlags struct {
	memberFlags
	deposit             string
	bonds, transactions uint32
}

func admitCommand() *cobra.Command {
	var f admitFlags
	cmd := txCommand(command.Help{
		Use:   "admit POOL ACCOUNT",
		Short: "Admit a newcomer to your pool, name it, and send it what it needs to begin",
		Long: `One transaction makes the account a member, a tenant unless you name its roles, and brings its balance up to
what it needs: bonds for its bids or offers, fees, and the --deposit that its bids will pay from. What it holds
already counts, so running this again sends nothing twice. A member keeps the roles that it has.
Governance gives no tokens: a notice then says what someone else has to send.`,
		Examples: []string{
			`tx fairshare admit lab carol --name "Vision group" --deposit 50000uweight --from provider`,
			"tx fairshare admit lab dave --provider --bonds 40 --from provider",
			"tx fairshare admit team erin --weight 2 --group physics --from provider",
		},
	}, func(a author, args []string) (d draft, _ error) {
		if a.Client.Offline {
			return d, errors.New("what the newcomer needs is read from the chain; use --generate-only with a node, then sign offline")
		}
		address, err := a.Address(args[1])
		if err != nil {
			return d, err
		}
		pool, err := a.node.GetPool(a.Ctx, args[0])
		if err != nil {
			return d, err
		}
		standing, err := a.node.FindMember(a.Ctx, pool.Name, address)
		if err != nil {
			return d, err
		}
		c := f.admission(a, pool, address, standing)
		if err := c.complete(a, pool); err != nil {
			return d, err
		}
		d = c.draft(a, pool, args[1])
		d.mayStop = standing != nil
		needs, err := f.needs(a, pool, c.whole)
		if err != nil {
			return d, err
		}
		gift, err := draftGift(a, address, needs, pool.Bond.Denom)
		if err != nil {
			return d, err
		}
		if a.Signer() == governance() {
			return d, leaveGift(a, gift, pool, c.whole)
		}
		d.msgs, d.words, d.cost = append(d.msgs, gift.msgs...), append(d.words, gift.words...), gift.cost
		if f.deposit == "" {
			err = checkCanPay(a, pool, c.whole)
		}
		return d, err
	})
	f.addTo(cmd)
	cmd.Flags().StringVar(&f.deposit, "deposit", "", "Tokens for the deposits of its bids, such as 50000uweight")
	cmd.Flags().Uint32Var(&f.bonds, "bonds", 10, "How many bids a tenant, and offers a provider, gets the bonds for")
	cmd.Flags().Uint32Var(&f.transactions, "transactions", 100, "How many transactions it gets the fees for, at --gas-prices or else the node's")
	return cmd
}

// admission names only roles that the account is to have, so that it keeps any other.
func (f *admitFlags) admission(a author, pool types.Pool, address string, standing *types.Member) *memberChange {
	named := f.memberFlags
	if !named.provider && !named.tenant {
		named.provider = standing != nil && !standing.Tenant
		named.tenant = !named.provider
	}
	var roles []string
	if named.provider {
		roles = append(roles, "provider")
	}
	if named.tenant {
		roles = append(roles, "tenant")
	}
	c := named.newChange(a, pool.Name, address, roles...)
	c.standing = standing
	return c
}

// A need is tokens that a newcomer must hold, and what for.
type need struct {
	coin sdk.Coin
	what string
}

func (f *admitFlags) needs(a author, pool types.Pool, member types.Member) ([]need, error) {
	params, err := a.node.GetParams(a.Ctx)
	if err != nil {
		return nil, err
	}
	var needs []need
	bonds := func(bond sdk.Coin, of string) {
		bond.Amount = bond.Amount.MulRaw(int64(f.bonds))
		needs = append(needs, need{bond, "the bonds of " + view.Count(f.bonds, of)})
	}
	if member.Tenant {
		bonds(params.BidBond, "bid")
	}
	if member.Provider {
		bonds(params.OfferBond, "offer")
	}
	prices, _ := sdk.ParseDecCoins(a.Flag(flags.FlagGasPrices)) // The sender has checked them.
	if a.Flag(flags.FlagGasPrices) == "" {
		if prices, err = a.node.GasPrices(a.Ctx); err != nil {
			return nil, fmt.Errorf("the node does not say what fees it takes; pass --gas-prices: %w", err)
		}
	}
	if !prices.IsZero() { // A node takes the fee in any one of its denoms.
		fees := prices[0].Amount.MulInt64(usualGas * int64(f.transactions)).Ceil().TruncateInt()
		needs = append(needs, need{sdk.NewCoin(prices[0].Denom, fees), "the fees of about " + view.Count(f.transactions, "transaction")})
	}
	if f.deposit == "" {
		return needs, nil
	}
	deposit, err := a.Terms(pool).Payment("the deposit", f.deposit)
	return append(needs, need{deposit, "deposits"}), err
}

// checkCanPay refuses to leave a tenant without the tokens that its first bid needs. How many to give is for the
// admin to say.
func checkCanPay(a author, pool types.Pool, member types.Member) error {
	if !paysDeposits(pool, member) {
		return nil
	}
	held, err := a.node.Spendable(a.Ctx, member.Address, pool.Denom)
	if err == nil && held.IsZero() {
		err = fmt.Errorf("a bid in pool %s needs a deposit in %s, and the account has none; give it some, such as --deposit %s%[2]s, or pass --deposit 0%[2]s",
			pool.Name, pool.Denom, pool.WeightUnit.MulRaw(10_000))
	}
	return err
}

func paysDeposits(pool types.Pool, member types.Member) bool {
	return member.Tenant && (pool.IsAuction() || len(pool.Settings.ReservePrices) > 0)
}

// leaveGift says who can send what governance may not. It refuses if the flags asked for that.
func leaveGift(a author, gift draft, pool types.Pool, member types.Member) error {
	wayOut := fmt.Sprintf(`anyone else can send that with "tx bank send KEY %s %s"`, member.Address, gift.cost)
	asked := slices.DeleteFunc(given(a, "deposit", "bonds", "transactions"), func(flag string) bool {
		return strings.TrimSuffix(a.Flag(flag), pool.Denom) == "0"
	})
	if len(asked) > 0 && !gift.cost.IsZero() {
		return fmt.Errorf("%s, so it cannot give the %s that the account would need; leave out --%s, and %s",
			whyGovernancePaysNothing, gift.cost, strings.Join(asked, " and --"), wayOut)
	}
	if !gift.cost.IsZero() {
		a.Notice(fmt.Sprintf("%s, so it does not give the %s that the account needs; %s", whyGovernancePaysNothing, gift.cost, wayOut))
	}
	if paysDeposits(pool, member) {
		a.Notice("the account's bids also need " + pool.Denom + " for their deposits")
	}
	return nil
}

// draftGift returns the transfer that brings an account up to its needs. An account is on the chain, and can
// sign, only once it has been sent something: one that needs nothing gets one unit of the spare denom.
func draftGift(a author, address string, needs []need, spare string) (d draft, _ error) {
	var total sdk.Coins
	var reasons []string
	for _, need := range needs {
		if need.coin.IsPositive() {
			total, reasons = total.Add(need.coin), append(reasons, fmt.Sprintf("  %s for %s", need.coin, need.what))
		}
	}
	held, err := a.node.Spendable(a.Ctx, address, total.Denoms()...)
	if err != nil {
		return d, err
	}
	if d.cost = lacking(total, held); total.IsZero() {
		_, err := authtypes.NewQueryClient(a.node).AccountInfo(a.Ctx, &authtypes.QueryAccountInfoRequest{Address: address})
		if exists, err := node.Found(err); exists || err != nil {
			return d, err
		}
		d.cost, reasons = sdk.NewCoins(sdk.NewInt64Coin(spare, 1)), []string{"  an account on the chain"}
	}
	if d.cost.IsZero() {
		d.words = append(d.words, "Send it nothing, as it already has:")
	} else {
		d.msgs = append(d.msgs, &banktypes.MsgSend{FromAddress: a.Signer(), ToAddress: address, Amount: d.cost})
		d.words = append(d.words, fmt.Sprintf("Send it %s, which is then its own, so that it has:", d.cost))
	}
	d.words = append(d.words, reasons...)
	return d, nil
}
