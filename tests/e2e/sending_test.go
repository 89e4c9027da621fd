package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const accountQuery = "/cosmos.auth.v1beta1.Query/Account"

var txHash = regexp.MustCompile(`\b[0-9A-F]{64}\b`)

// A payer is alice, who sends through a proxy to a pool that has no rounds, and so charges nothing.
type payer struct {
	*nodetest.Node
	t     *testing.T
	proxy *nodetest.Proxy
}

func startQuietPool(t *testing.T, options nodetest.Options) *nodetest.Node {
	t.Helper()
	node := nodetest.Start(t, options)
	tx(node, "create-pool lab --resources cpu --denom uweight --round 1h --from provider")
	tx(node, "bid lab a cpu=1 --weight 1uweight --deposit 100uweight --from alice")
	return node
}

func newPayer(t *testing.T, node *nodetest.Node) payer {
	t.Helper()
	return payer{Node: node.For(t), t: t, proxy: node.For(t).Proxy()}
}

func (p payer) line(line string) string {
	return "tx " + line + " --from alice --yes --node " + p.proxy.RPC
}

// deposits returns the sum of alice's deposits.
func (p payer) deposits() (sum int64) {
	reply, err := p.Query.Bids(p.t.Context(), &types.QueryBidsRequest{Pool: "lab"})
	require.NoError(p.t, err)
	for _, bid := range reply.Bids {
		sum += bid.Deposit.Amount.Int64()
	}
	return sum
}

// pays requires that the function raises the deposits by an amount, and that nothing is left to raise them later.
func (p payer) pays(amount int64, do func()) {
	p.t.Helper()
	before := p.deposits()
	do()
	p.AwaitHeight(p.Height() + 2)
	require.Equal(p.t, amount, p.deposits()-before)
}

// A job is a command that runs beside the test. What it printed may be read once it has ended.
type job struct {
	*exec.Cmd
	printed strings.Builder
}

func (p payer) launch(line string) *job {
	j := &job{Cmd: p.Command(strings.Fields(p.line(line))...)}
	j.Stdout, j.Stderr = &j.printed, &j.printed
	require.NoError(p.t, j.Start())
	return j
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// bidFile has bids that deposit 10 each.
func bidFile(t *testing.T, prefix string, count int) string {
	t.Helper()
	rows := []string{"name,cpu,weight,deposit"}
	for i := range count {
		rows = append(rows, fmt.Sprintf("%s%d,1,1,10", prefix, i))
	}
	return write(t, "bids.csv", strings.Join(rows, "\n"))
}

func TestAPaymentLandsOnceWhateverTheNetworkDoes(t *testing.T) {
	t.Parallel()
	node := startQuietPool(t, nodetest.Options{})
	const fund = "fairshare fund-bid lab a 5uweight"

	for name, fault := range map[string]nodetest.Fault{
		"the reply is lost":              {DropReply: true},
		"the request is lost":            {DropRequest: true},
		"a load balancer sends it again": {Repeat: true},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPayer(t, node)
			p.proxy.Once(nodetest.Broadcast, fault)
			p.pays(5, func() { run(p.Node, "query tx "+txHash.FindString(run(p.Node, p.line(fund)))) })
		})
	}

	t.Run("the node goes away once it has the transaction", func(t *testing.T) {
		p := newPayer(t, node)
		gone := false
		p.proxy.Choose(func(call string) nodetest.Fault {
			fault := nodetest.Fault{DropRequest: gone, DropReply: call == nodetest.Broadcast}
			gone = gone || fault.DropReply
			return fault
		})
		p.pays(5, func() {
			waiting := p.launch(fund)
			p.Await(func() error {
				if p.proxy.Calls("tx") == 0 {
					return errors.New("the command has not looked for its transaction")
				}
				return nil
			})
			require.NoError(t, waiting.Process.Signal(os.Interrupt))
			require.Error(t, waiting.Wait())
			require.Contains(t, waiting.printed.String(), "the result is unknown")
			p.AwaitHeight(p.Height() + 3)
			require.Contains(t, run(p.Node, "query tx "+txHash.FindString(waiting.printed.String())), "code: 0\n")
		})
	})

	t.Run("a node that lags hides the block", func(t *testing.T) {
		p := newPayer(t, node)
		old, looks := p.Height(), 0
		p.proxy.Choose(func(call string) nodetest.Fault {
			if call == "tx" {
				looks++
			}
			if looks == 0 || looks > 8 {
				return nodetest.Fault{DropReply: call == nodetest.Broadcast && looks == 0}
			}
			return nodetest.Fault{Height: old}
		})
		p.pays(5, func() { run(p.Node, p.line(fund)) })
	})

	t.Run("a node that is catching up is sent nothing", func(t *testing.T) {
		p := newPayer(t, node)
		p.proxy.Set(nodetest.Fault{CatchingUp: true})
		require.Contains(t, refused(t, p.Node, p.line(fund)), "still catching up")
		require.Zero(t, p.proxy.Calls(nodetest.Broadcast))
	})

	for name, gas := range map[string]string{"estimated": "", "given": " --gas 400000"} {
		t.Run("six equal commands at once, with the gas "+name, func(t *testing.T) {
			p := newPayer(t, node)
			hashes := map[string]bool{}
			p.pays(30, func() {
				var jobs []*job
				for range 6 {
					jobs = append(jobs, p.launch(fund+gas))
				}
				for _, j := range jobs {
					require.NoError(t, j.Wait(), j.printed.String())
					hashes[txHash.FindString(j.printed.String())] = true
				}
			})
			require.Len(t, hashes, 6)
		})
	}
}

func TestALoaderDepositsOnceBehindALaggingNode(t *testing.T) {
	t.Parallel()
	node := startQuietPool(t, nodetest.Options{})
	// Each says whether a call, which is the count-th of the run, goes to the node that lags.
	for name, lags := range map[string]func(call string, count int) bool{
		"state":    func(call string, count int) bool { return call != accountQuery && count < 6 },
		"all":      func(_ string, count int) bool { return count < 16 },
		"by-turns": func(_ string, count int) bool { return count%2 == 0 },
	} {
		t.Run(name, func(t *testing.T) {
			p := newPayer(t, node)
			load := p.line("fairshare load-bids lab " + bidFile(t, name, 3))
			old, count := p.Height(), 0
			p.pays(30, func() {
				run(p.Node, load)
				p.proxy.Choose(func(call string) nodetest.Fault {
					if count++; lags(call, count) {
						return nodetest.Fault{Height: old}
					}
					return nodetest.Fault{}
				})
				require.Regexp(t, `unchanged: +3`, run(p.Node, load))
			})
		})
	}

	t.Run("two at once", func(t *testing.T) {
		p := newPayer(t, node)
		load := "fairshare load-bids lab --gas 1000000 " + bidFile(t, "both", 20)
		p.pays(200, func() {
			for _, j := range []*job{p.launch(load), p.launch(load)} {
				require.NoError(t, j.Wait(), j.printed.String())
			}
		})
	})
}

func TestResultsAreFoundWithoutAnIndex(t *testing.T) {
	t.Parallel()
	p := newPayer(t, startQuietPool(t, nodetest.Options{
		Configure: func(_ int, config nodeconfig.Config) { config.Comet.TxIndex.Indexer = "null" },
	}))
	p.proxy.Once(nodetest.Broadcast, nodetest.Fault{DropReply: true})
	p.pays(400, func() {
		result := p.Run(strings.Fields(p.line("fairshare load-bids lab --gas 1500000 " + bidFile(t, "b", 40)))...)
		require.Zero(t, result.ExitCode, result.Stderr)
		require.Contains(t, result.Stderr, "40 of 40")
	})
	require.Greater(t, p.proxy.Calls(nodetest.Broadcast), 1)
	p.pays(5, func() { run(p.Node, p.line("fairshare fund-bid lab a 5uweight --unordered --timeout-duration 5m")) })

	said := refused(t, p.Node, p.line("bank send alice bob 2000000000000000stake --gas 200000"))
	require.Contains(t, said, "insufficient funds")
	require.Regexp(t, txHash, said)
}

func TestTheStandardModulesWaitAndFail(t *testing.T) {
	t.Parallel()
	p := newPayer(t, nodetest.Start(t, nodetest.Options{}))
	const tooMuch = "bank send alice bob 1000000000000007stake"
	require.Contains(t, refused(t, p.Node, p.line(tooMuch)), "it takes 1000000000000007stake, and the account can spend 1000000000000000stake; have 7stake more")
	require.Zero(t, p.proxy.Calls(nodetest.Broadcast))
	require.Regexp(t, `(?s)^code: 0\n.*height: "0"`, run(p.Node, p.line(tooMuch+" --broadcast-mode sync")))

	p.proxy.Once(nodetest.Broadcast, nodetest.Fault{DropReply: true})
	mustInclude(t, p.Node, p.line("bank multi-send alice bob provider 3stake --gas auto"))
	require.Contains(t, refused(t, p.Node, "tx bank send alice bob 1stake"), "Send 1stake from "+alice+" to "+bob+".\n")
	require.Contains(t, refused(t, p.Node, p.line("bank send alice bob 1stake --chain-id other")), `the node is on chain "fairshare-local"`)

	t.Log("a signed file that is broadcast twice gives its one result twice")
	unsigned := write(t, "unsigned.json", run(p.Node, "tx bank send alice bob 4stake --generate-only"))
	require.Contains(t, refused(t, p.Node, "tx broadcast "+unsigned), "not signed")
	broadcast := "tx broadcast " + write(t, "signed.json", run(p.Node, "tx sign --from alice "+unsigned))
	first := run(p.Node, broadcast)
	require.Equal(t, first, run(p.Node, broadcast))
	require.Equal(t, int64(1e15+7), balances(p.Node, bob).AmountOf("stake").Int64())
}
