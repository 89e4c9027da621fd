package cli_test

import (
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	"github.com/fairshare-chain/fairshare/internal/devgenesis"
	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A served chain answers the binary over gRPC, while the test makes its blocks. Nothing changes by itself, and
// its store can be tampered with.
type served struct {
	*apptest.Chain
	t                    *testing.T
	address, home        string
	provider, alice, bob apptest.Account
}

func serve(t *testing.T, params func(*types.Params)) served {
	t.Helper()
	chain := apptest.New(t, apptest.Options{Genesis: withParams(params)})
	s := served{Chain: chain, t: t, home: t.TempDir(), provider: chain.Accounts[0], alice: chain.Accounts[1], bob: chain.Accounts[2]}
	server := grpc.NewServer(grpc.ForceServerCodec(codec.NewProtoCodec(chain.App.AppCodec().InterfaceRegistry()).GRPCCodec()))
	chain.App.RegisterGRPCServer(server)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	go server.Serve(listener) //nolint:errcheck // a query would fail
	t.Cleanup(server.Stop)
	s.address = listener.Addr().String()
	return s
}

func withParams(edit func(*types.Params)) func(codec.Codec, devgenesis.State) {
	return func(cdc codec.Codec, state devgenesis.State) {
		genesis := types.DefaultGenesis()
		if edit != nil {
			edit(&genesis.Params)
		}
		state[types.ModuleName] = cdc.MustMarshalJSON(genesis)
	}
}

func (s served) command(line string) *exec.Cmd {
	args := append(strings.Fields("query fairshare "+line), "--grpc-addr", s.address, "--grpc-insecure", "--home", s.home, "--keyring-backend", "test")
	return nodetest.Command(s.t, args...)
}

func (s served) run(line string) nodetest.Result { return nodetest.Run(s.t, s.command(line)) }

func (s served) query(line string) string { return nodetest.MustRun(s.t, s.command(line)) }

func tokens(amount int64) sdk.Coin { return sdk.NewInt64Coin("uweight", amount) }

func amounts(cpu, memory uint64) []types.Amount {
	return []types.Amount{{Resource: "cpu", Amount: cpu * 1000}, {Resource: "memory", Amount: memory << 30}}
}

// market creates a pool with hourly rounds, a reserve price on CPUs, three machines and two bids of bob's, and clears a round.
func (s served) market(pool string, weighting types.Weighting) {
	admin := s.provider.String()
	s.MustDeliver(s.provider, &types.MsgCreatePool{
		Admin: admin, Name: pool, Denom: "uweight", Weighting: weighting, WeightUnit: math.NewInt(10),
		Resources: []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "memory"}},
		Settings: types.PoolSettings{
			RoundDuration: time.Hour, ReservePrices: []types.Price{{Resource: "cpu", Price: math.LegacyNewDecWithPrec(15, 1)}},
		},
	})
	for i, capacity := range [][]types.Amount{amounts(16, 32), amounts(9, 64), amounts(31, 48)} {
		s.MustDeliver(s.provider, &types.MsgPlaceOffer{Provider: admin, Pool: pool, Name: string(rune('a' + i)), Capacity: capacity})
	}
	if weighting == types.WEIGHTING_ASSIGNED {
		for i, tenant := range []apptest.Account{s.alice, s.bob} {
			member := types.Member{Address: tenant.String(), Tenant: true, Weight: uint64(2 - i)}
			s.MustDeliver(s.provider, &types.MsgSetMember{Admin: admin, Pool: pool, Member: member})
		}
	}
	for i, task := range [][]types.Amount{amounts(3, 1), amounts(1, 7)} {
		terms := types.BidTerms{Task: task, Spend: tokens(600)}
		switch weighting {
		case types.WEIGHTING_ASSIGNED:
			terms.Weight = uint64(1 + i)
		case types.WEIGHTING_AUCTION_PER_RESOURCE:
			terms.ResourceSpends = []types.ResourceSpend{{Resource: "cpu", Amount: math.NewInt(400)}, {Resource: "memory", Amount: math.NewInt(200)}}
		default:
		}
		s.bid(s.bob, pool, []string{"wide", "deep"}[i], terms)
	}
	s.Block(time.Hour)
}

func (s served) bid(owner apptest.Account, pool, name string, terms types.BidTerms) {
	s.MustDeliver(owner, &types.MsgPlaceBid{
		Owner: owner.String(), Pool: pool, Name: name, Terms: terms, Deposit: tokens(100 * terms.Spend.Amount.Int64()), MinRoundDuration: new(time.Hour),
	})
}

// allocations returns those of pool lab, by name.
func (s served) allocations() map[string]types.Allocation {
	reply, err := types.NewQueryClient(s.Conn()).Allocations(s.t.Context(), &types.QueryAllocationsRequest{Pool: "lab"})
	require.NoError(s.t, err)
	byName := map[string]types.Allocation{}
	for _, a := range reply.Allocations {
		byName[a.Name] = a
	}
	return byName
}
