package cli_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	sdkmath "cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// The dearest message is a bid that replaces another in a full pool, where every name and the selector are as long as
// they may be.
func TestTheGasOfAnUnsignedTransactionCoversTheDearestMessage(t *testing.T) {
	const bids = 128
	s := serve(t, func(p *types.Params) { p.MaxBids = bids })
	create := &types.MsgCreatePool{
		Admin: s.provider.String(), Name: strings.Repeat("p", 32), Denom: "uweight", Weighting: types.WEIGHTING_AUCTION_PER_RESOURCE,
		Settings: types.PoolSettings{RoundDuration: time.Hour},
	}
	for r := range types.MaxResources {
		name := fmt.Sprintf("r%062d", r)
		create.Resources = append(create.Resources, types.Resource{Name: name, Decimals: 9})
		create.Settings.ReservePrices = append(create.Settings.ReservePrices, types.Price{Resource: name, Price: sdkmath.LegacyNewDec(1e18)})
	}
	create.Settings.Hardware = &types.Hardware{}
	for k := range types.MaxLabelKeys {
		create.Settings.Hardware.LabelKeys = append(create.Settings.Hardware.LabelKeys, fmt.Sprintf("%063d", k))
	}
	selector := []types.Requirement{{Key: create.Settings.Hardware.LabelKeys[0], Operator: types.OPERATOR_NOT_IN}}
	for v := range types.MaxSelectorValues {
		selector[0].Values = append(selector[0].Values, fmt.Sprintf("%0*d", (types.MaxSelectorBytes-63)/types.MaxSelectorValues, v))
	}
	s.MustDeliver(s.provider, create)
	bid := func(owner string, i int, weight int64) sdk.Msg {
		terms := types.BidTerms{Spend: tokens(weight * types.MaxResources), ExpiresAt: new(s.Time().AddDate(1, 0, 0)), Selector: selector}
		for _, r := range create.Resources {
			terms.Task = append(terms.Task, types.Amount{Resource: r.Name, Amount: math.MaxInt64})
			terms.ResourceSpends = append(terms.ResourceSpends, types.ResourceSpend{Resource: r.Name, Amount: sdkmath.NewInt(weight)})
		}
		return &types.MsgPlaceBid{Owner: owner, Pool: create.Name, Name: fmt.Sprintf("%063d", i), Terms: terms, Deposit: terms.Spend, MinRoundDuration: new(time.Hour)}
	}
	for i := range bids {
		s.MustDeliver(s.bob, bid(s.bob.String(), i, 1e9))
	}
	s.Block(time.Hour)
	used := s.MustDeliver(s.alice, bid(s.alice.String(), 0, 1e12)).GasUsed

	unsigned := nodetest.MustRun(t, nodetest.Command(t,
		"tx", "fairshare", "collect", "--generate-only", "--chain-id", "any", "--keyring-backend", "test", "--from", s.alice.String()))
	limit := decode[struct {
		AuthInfo struct {
			Fee struct {
				GasLimit int64 `json:"gas_limit,string"`
			}
		} `json:"auth_info"`
	}](t, unsigned).AuthInfo.Fee.GasLimit
	t.Logf("%d of %d gas", used, limit)
	require.Less(t, used, limit)
}
