package cli_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc/status"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A reading is a text that is read anew each time.
type reading func() string

func (r reading) String() string { return r() }

func fileText(path string) reading {
	return func() string {
		text, _ := os.ReadFile(path)
		return string(text)
	}
}

// agentPage is the status and body of a page that the agent serves.
func agentPage(t *testing.T, agent *process, path string) reading {
	t.Helper()
	awaitText(t, &agent.stderr, "address=")
	address := regexp.MustCompile(`address=(127\.0\.0\.1:\d+)`).FindStringSubmatch(agent.stderr.String())[1]
	return func() string {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+address+path, nil)
		require.NoError(t, err)
		response, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		return fmt.Sprint(response.StatusCode, " ", string(body))
	}
}

func TestTheAgentAndWatchWaitOutALaggingNode(t *testing.T) {
	t.Parallel()
	u := start(t)
	beforePool := u.Height()
	u.tx("create-pool lab --resources cpu,memory,gpu:3 --devices gpu --labels model --denom uweight --round 1s --from provider")
	u.tx("offer lab gpus cpu=8,memory=8Gi,gpu=1 --labels model=t4 --from provider")
	beforeBid := u.NextRound("lab").Height
	u.tx("bid lab a cpu=2,memory=1Gi,gpu=0.5 --weight 1uweight --deposit 9999uweight --from alice")

	proxy, path := u.Proxy(), filepath.Join(t.TempDir(), "leases.json")
	args := []string{"provider", "run", "lab", "--provider", "provider", "--leases-file", path, "--node", proxy.RPC, "--listen", "0"}
	agent := launch(t, u.Command(args...))
	watch := launch(t, u.Command("query", "fairshare", "watch", "lab", "--node", proxy.RPC, "--output", "json"))
	leases, health := fileText(path), agentPage(t, agent, "/healthz")
	awaitText(t, leases, `"tenant"`)
	want := fmt.Sprintf(`{"pool": "lab", "provider": %q, "leases": [{"tenant": %q, "bid": "a", "machine": "gpus", "labels": {"model": "t4"},
		"tasks": 2, "task": {"cpu": 2, "memory": 1073741824, "gpu": 0.5}, "devices": [{"device": 0, "tasks": 2}]}]}`,
		nodetest.Address("provider"), nodetest.Address("alice"))
	require.JSONEq(t, want, leases())
	awaitText(t, health, `200 {"healthy":true`)
	require.Contains(t, agentPage(t, agent, "/metrics")(), "\nfairshare_provider_leases 1\n")
	awaitText(t, &watch.stdout, `"number"`)

	proxy.Set(nodetest.Fault{Height: beforePool})
	awaitText(t, health, `503 {"healthy":false,"duties":{"update files":"the node lags`)
	awaitText(t, &watch.stderr, " lags") // its words differ if the fault began between two of its queries

	// Only its state on disk tells the next run that this node is behind.
	agent.stop(t)
	proxy.Set(nodetest.Fault{Height: beforeBid})
	require.Contains(t, u.Run(append(args, "--once")...).Stderr, "the node lags")
	agent = launch(t, u.Command(args...))
	awaitText(t, &agent.stderr, "the node lags")
	proxy.Set(nodetest.Fault{CatchingUp: true})
	awaitText(t, &agent.stderr, "the node is catching up")
	require.JSONEq(t, want, leases())

	proxy.Set(nodetest.Fault{})
	require.Contains(t, u.Run(append(args, "--once", "--chain-id", "other")...).Stderr, `and not on "other"`)
	awaitText(t, agentPage(t, agent, "/healthz"), `200 {"healthy":true`)
	require.NotContains(t, watch.stderr.String(), "is gone")

	// The leases of a pool that closes while the agent is down still end.
	agent.stop(t)
	u.tx("close-pool lab --from provider")
	require.NoError(t, watch.cmd.Wait())
	u.MustRun(args...)
	require.Contains(t, leases(), `"leases": []`)
	require.Contains(t, u.Run("provider", "run", "lob", "--from", "provider", "--listen", "off").Stderr, `lob`)
}

func TestTheAgentPlacesExpiredOffersAgain(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu --labels model --denom uweight --round 1h --from provider")
	offers := file(t, "offers.csv", "name,cpu,model\nlapsed,8,t4\nwithdrawn,8,t4\nnever,8,t4\n")
	u.tx("offer lab withdrawn cpu=8 --from provider")
	u.tx("withdraw-offer lab withdrawn --from provider")
	standing := reading(func() string { return u.query("offers lab") })
	nodetest.Await(t, func() error { // on a loaded machine, the expiry may pass before the transaction lands
		return u.Command(strings.Fields("tx fairshare offer lab lapsed cpu=8 --expires 2s --from provider --yes")...).Run()
	})
	awaitText(t, reading(func() string { return fmt.Sprint(strings.Contains(standing(), "lapsed")) }), "false")

	args := []string{"provider", "run", "lab", "--from", "provider", "--offers", offers}
	require.Equal(t, "place 1 expired offer again\n", u.MustRun(append(args, "--preview")...))
	require.NotContains(t, standing(), "lapsed")
	u.MustRun(append(args, "--once")...)
	require.Regexp(t, `lapsed .*model=t4`, standing())
	require.NotRegexp(t, "withdrawn|never", standing())
	require.NotZero(t, u.expiry("lapsed"))
}

func TestAnExpiredOfferComesBackWithTheTermsThatItHad(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu,gpu --labels model,site,rack --denom uweight --round 1h --from provider")
	offers := file(t, "offers.yaml", `
- {name: seen, cpu: 16, gpu: 2, labels: {model: t4}, floor: {cpu: 3, gpu: 10}}
- {name: changed, cpu: 8, gpu: 2}
- {name: unseen, cpu: 8, gpu: 2}`)
	proxy := u.Proxy()
	once := func() nodetest.Result {
		return u.Run("provider", "run", "lab", "--from", "provider", "--offers", offers, "--once", "--node", proxy.RPC)
	}
	find := func(name string) (*types.QueryOfferResponse, error) {
		return u.Query.Offer(t.Context(), &types.QueryOfferRequest{Pool: "lab", Provider: nodetest.Address("provider"), Name: name})
	}
	expire := func(name string) {
		nodetest.Await(t, func() error { // on a loaded machine, the expiry may pass before the transaction lands
			return u.Command(strings.Fields("tx fairshare renew-offer lab " + name + " --expires 2s --from provider --yes")...).Run()
		})
		awaitText(t, reading(func() string { _, err := find(name); return status.Code(err).String() }), "NotFound")
	}
	terms := func(name string) (words []string) {
		reply, err := find(name)
		require.NoError(t, err)
		words = append(words, fmt.Sprint(reply.Offer.Capacity[0].Amount, " cpu"), reply.Offer.Endpoint)
		for _, label := range reply.Offer.Labels {
			words = append(words, label.Key+"="+label.Value)
		}
		for _, floor := range reply.Offer.Floor {
			words = append(words, fmt.Sprint(floor.Resource, "=", floor.Price.TruncateInt()))
		}
		return words
	}

	u.tx("offer lab seen cpu=8,gpu=2 --labels model=h100,rack=7,site=north --floor cpu=1,gpu=50 --endpoint a.example:22 --from provider")
	u.tx("offer lab changed cpu=8,gpu=2 --floor gpu=50 --from provider")
	require.Zero(t, once().ExitCode)

	t.Log("The node knows what changed while the agent was down.")
	u.tx("offer lab changed cpu=8,gpu=2 --labels site=south --floor gpu=80 --from provider")
	expire("changed")
	require.Zero(t, once().ExitCode)
	require.Equal(t, []string{"8 cpu", "", "site=south", "gpu=80"}, terms("changed"))

	t.Log("Where the node has no old state, the agent's memory serves, and an offer that it never saw stays away.")
	u.tx("offer lab unseen cpu=8,gpu=2 --floor gpu=50 --from provider")
	expire("seen")
	expire("unseen")
	u.tx("update-pool lab --labels model,site --from provider")
	proxy.Choose(func(call string) nodetest.Fault {
		if call == "/fairshare.v1.Query/Offer" {
			return nodetest.Fault{Height: 1}
		}
		return nodetest.Fault{}
	})
	result := once()
	require.Equal(t, 1, result.ExitCode)
	require.Contains(t, result.Stderr, "offer unseen has expired, and neither the node nor the agent still has its floors and labels")
	require.Equal(t, []string{"16 cpu", "a.example:22", "model=h100", "site=north", "cpu=3", "gpu=50"}, terms("seen"))
	require.NotContains(t, u.query("offers lab"), "unseen")
}
