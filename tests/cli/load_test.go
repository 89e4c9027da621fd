package cli_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/internal/testrig/trace"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type loaded struct {
	Entries      []struct{ Name, Action string }
	Transactions []struct{ Messages int }
}

func (l loaded) count(action string) (n int) {
	for _, entry := range l.Entries {
		if entry.Action == action {
			n++
		}
	}
	return n
}

func (u terminal) load(line, path string) loaded {
	u.t.Helper()
	return decode[loaded](u.t, u.tx(line+" --output json", path).Stdout)
}

// escrows returns the deposit of each bid in a pool that has had no round.
func (u terminal) escrows(pool string) map[string]int64 {
	u.t.Helper()
	var reply types.QueryBidsResponse
	require.NoError(u.t, u.Client.Codec.UnmarshalJSON([]byte(u.query("bids --output json "+pool)), &reply))
	deposits := map[string]int64{}
	for _, bid := range reply.Bids {
		deposits[bid.Name] = bid.Deposit.Amount.Int64()
	}
	return deposits
}

func TestLoaders(t *testing.T) {
	t.Parallel()
	node := start(t)
	example := func(name string) string { return filepath.Join(nodetest.Root(t), "examples", name) }
	pool := func(t *testing.T, name string) terminal {
		t.Helper()
		u := node.in(t)
		u.tx("create-pool " + name + " --resources cpu:3,memory,gpu:3 --denom uweight --round 1h --from provider")
		return u
	}

	t.Run("a second run sends only the difference", func(t *testing.T) {
		u := pool(t, "again")
		require.Contains(t, squeezed(u.tx("load-bids again --preview --from alice", example("bids.csv")).Stdout),
			"etl new cpu=8,memory=32Gi 50uweight 5000uweight\n\nnew: 3\n")
		require.Empty(t, u.escrows("again"))
		require.Len(t, u.load("load-bids again --from alice", example("bids.csv")).Transactions, 1)
		require.Empty(t, u.load("load-bids again --top-up --from alice", example("bids.yaml")).Transactions)

		edited := file(t, "bids.csv", "name;cpu;gpu;weight;deposit\ntrain;4,5;1;400;31000\nextra;1;;5;\n")
		require.Equal(t, 2, u.load("load-bids again --deposit 50uweight --from alice", edited).count("kept"))
		require.Equal(t, map[string]int64{"train": 30000, "notebook": 10000, "etl": 5000, "extra": 50}, u.escrows("again"))
		u.load("load-bids again --top-up --prune --from alice", edited)
		require.Equal(t, map[string]int64{"train": 31000, "extra": 50}, u.escrows("again"))
	})

	t.Run("a run that is killed is finished by the next", func(t *testing.T) {
		u := pool(t, "killed")
		rows := "name,cpu,weight,deposit\n"
		for i := range 60 {
			rows += fmt.Sprintf("b%d,1,1,100\n", i)
		}
		args := append(strings.Fields("tx fairshare load-bids killed --gas 1500000 --from alice --yes"), file(t, "bids.csv", rows))
		first := launch(t, u.Command(args...))
		awaitText(t, &first.stderr, "Sent ")
		require.NoError(t, first.cmd.Process.Kill())

		// A run that meets the killed one's last transaction stops, and says to run again.
		u.Await(func() error {
			if result := u.Run(args...); result.ExitCode != 0 {
				require.Contains(t, result.Stderr, "the same command sends the rest")
				return errors.New(result.Stderr)
			}
			return nil
		})
		escrows := u.escrows("killed")
		require.Len(t, escrows, 60)
		for name, deposit := range escrows {
			require.EqualValues(t, 100, deposit, name)
		}
	})

	t.Run("labels, floors, selectors and gangs are compared too", func(t *testing.T) {
		u := pool(t, "kinds")
		u.tx("update-pool kinds --labels model,site --devices gpu --from provider")
		offers := file(t, "offers.csv", "name,gpu,model,floor\nbig,8,h100,\"gpu=50,memory=0.5/Gi\"\nsmall,4,t4,\n")
		const loadOffers = "load-offers kinds --labels site=north --floor gpu=5 --from provider"
		require.Contains(t, squeezed(u.tx(loadOffers+" --preview", offers).Stdout),
			"big new gpu=8 model=h100,site=north memory=0.5uweight/Gi,gpu=50uweight\nsmall new gpu=4 model=t4,site=north gpu=5uweight\n")
		u.load(loadOffers, offers)
		require.Equal(t, 2, u.load(loadOffers, offers).count("unchanged"))

		const rows = "name,gpu,weight,deposit,selector,min_tasks,max_per_offer\nring,2,500,5000,\"site,model in (t4,h100)\",2,"
		u.load("load-bids kinds --from alice", file(t, "bids.csv", rows+"1"))
		require.Equal(t, 1, u.load("load-bids kinds --from alice", file(t, "bids.csv", rows+"1")).count("unchanged"))
		require.Equal(t, 1, u.load("load-bids kinds --from alice", file(t, "bids.csv", rows+"2")).count("updated"))
		require.Equal(t, map[string]int64{"ring": 5000}, u.escrows("kinds"))
	})

	t.Run("a fault anywhere sends nothing", func(t *testing.T) {
		u := pool(t, "faults")
		const good = "name,memory,weight,deposit\na,1Gi,10,100\n"
		for rows, want := range map[string]string{
			"b,\"1,000\",10,100":         `line 3: memory: "1,000" has two readings`,
			"b,500m,10,100":              "line 3: memory=500m is in thousandths of a byte",
			"b c,1Gi,10,100":             `line 3: "b c": use 1 to 63 letters`,
			"b,1Gi,10stake,100":          "line 3: the weight is in \"stake\"",
			"b,1Gi,10,9":                 "line 3: bid b would hold 9uweight",
			"b,1Gi,10,90000000000000000": "the account can spend",
		} {
			require.Contains(t, u.refused("load-bids faults --from bob", file(t, "bids.csv", good+rows)), want)
		}
		require.Empty(t, u.escrows("faults"))
		require.Contains(t, u.refused("load-offers faults --from bob", example("offers.csv")), "offers.csv, line 2: pool faults is not open")
	})

	t.Run("kubectl's nodes from standard input", func(t *testing.T) {
		u := pool(t, "cluster")
		u.tx("offer cluster cordoned cpu=4 --from provider")
		nodes, err := os.Open(filepath.Join(nodetest.Root(t), "x/fairshare/internal/client/read/listfile/testdata/nodes.json"))
		require.NoError(t, err)
		defer nodes.Close()
		cmd := u.Command(strings.Fields("tx fairshare load-offers cluster - --prune --from provider --yes")...)
		cmd.Stdin = nodes
		result := nodetest.Run(t, cmd)
		require.Contains(t, result.Stderr, `node "cordoned" is left out`)
		require.Regexp(t, `^PROVIDER .*\n.+ cpu-1 64 ~3.7Gi - - -\n.+ gpu-1 31.85 ~251.7Gi 8 - -\n$`, squeezed(u.query("offers cluster")))
	})

	t.Run("unsigned transactions for sign-batch", func(t *testing.T) {
		u := pool(t, "cold")
		unsigned := u.tx("load-offers cold --generate-only --gas 200000 --from "+nodetest.Address("provider"), example("offers.csv")).Stdout
		require.Greater(t, strings.Count(unsigned, "\n"), 1)
		for signed := range strings.Lines(u.MustRun("tx", "sign-batch", file(t, "txs.jsonl", unsigned), "--from", "provider")) {
			u.MustRun("tx", "broadcast", file(t, "tx.json", signed))
		}
		u.Await(func() error {
			_, err := u.Query.Offer(t.Context(), &types.QueryOfferRequest{Pool: "cold", Provider: nodetest.Address("provider"), Name: "cpu-1"})
			return err
		})
	})

	t.Run("a production cluster", func(t *testing.T) {
		machines := trace.Load(t).Offers
		u := pool(t, "trace")
		var rows strings.Builder
		for _, m := range machines {
			fmt.Fprintf(&rows, "%s,%dm,%dMi,%dm\n", m.Name, m.Capacity[trace.CPU], m.Capacity[trace.Memory], m.Capacity[trace.GPU])
		}
		path := file(t, "offers.csv", "name,cpu,memory,gpu\n"+rows.String())
		first := u.load("load-offers trace --from provider", path)
		t.Log(first.Transactions)
		require.Equal(t, len(machines), first.count("new"))
		require.LessOrEqual(t, len(first.Transactions), 2)
		require.Equal(t, len(machines), u.load("load-offers trace --from provider", path).count("unchanged"))
	})
}
