package settings

import (
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// ParamFlags returns a flag for each parameter, which writes to p.
func ParamFlags(p *types.Params) *pflag.FlagSet {
	f := pflag.NewFlagSet("params", pflag.ContinueOnError)
	f.SortFlags = false
	f.Var(coinFlag{&p.PoolBond}, "pool-bond", "Bond of a pool")
	f.Var(coinFlag{&p.OfferBond}, "offer-bond", "Bond of an offer")
	f.Var(coinFlag{&p.BidBond}, "bid-bond", "Bond of a bid")
	f.Uint32Var(&p.MaxPools, "max-pools", p.MaxPools, "Pools on the chain")
	f.Uint32Var(&p.MaxOffers, "max-offers", p.MaxOffers, "Offers in one pool")
	f.Uint32Var(&p.MaxBids, "max-bids", p.MaxBids, "Bids in one pool")
	f.Uint32Var(&p.MaxMembers, "max-members", p.MaxMembers, "Members of one pool")
	f.DurationVar(&p.MinRoundDuration, "min-round-duration", p.MinRoundDuration, "Shortest round that a pool may set")
	f.Uint64Var(&p.MaxBlockWork, "max-block-work", p.MaxBlockWork, "Work that one block may spend on rounds")
	f.Uint32Var(&p.MaxBlockRemovals, "max-block-removals", p.MaxBlockRemovals, "Records that one block may remove and refund")
	f.Uint32Var(&p.RoundHistory, "round-history", p.RoundHistory, "Round summaries that each pool keeps")
	f.Uint64Var(&p.HookGasLimit, "hook-gas-limit", p.HookGasLimit, "Gas that each round hook may use")
	f.Uint32Var(&p.UsageDays, "usage-days", p.UsageDays, "Days for which each pool keeps its accounts of usage and earnings")
	return f
}

// ParamField returns the name of a flag's parameter in a message.
func ParamField(flag *pflag.Flag) string { return strings.ReplaceAll(flag.Name, "-", "_") }

// ParamsTable shows the parameters under the names of their flags.
func ParamsTable(p types.Params) *table.Table {
	p.UsageDays = p.DaysOfUsage()
	t, flags := table.New(), ParamFlags(&p)
	flags.VisitAll(func(flag *pflag.Flag) {
		duration, other := flags.GetDuration(flag.Name)
		t.Row(flag.Name, view.Choose(other == nil, view.Duration(duration), flag.Value.String()))
	})
	return t
}

type coinFlag struct{ coin *sdk.Coin }

func (coinFlag) Type() string { return "coin" }

func (f coinFlag) String() string {
	if f.coin.IsNil() {
		return ""
	}
	return f.coin.String()
}

func (f coinFlag) Set(text string) (err error) {
	*f.coin, err = terms.Coin("the bond", text, sdk.DefaultBondDenom)
	return err
}
