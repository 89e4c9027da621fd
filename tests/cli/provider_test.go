package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// quotas is the path of a quota file. As text, it is each namespace's CPUs and GPUs.
type quotas string

func (q quotas) String() string {
	text, _ := os.ReadFile(string(q))
	var summary strings.Builder
	for document := range strings.SplitSeq(string(text), "---\n") {
		var quota corev1.ResourceQuota
		if err := yaml.UnmarshalStrict([]byte(document), &quota); err == nil && quota.Kind == "ResourceQuota" {
			cpu, gpu := quota.Spec.Hard[corev1.ResourceLimitsCPU], quota.Spec.Hard["requests.nvidia.com/gpu"]
			fmt.Fprintf(&summary, "%s cpu=%s gpu=%s\n", quota.Namespace, &cpu, &gpu)
		}
	}
	return summary.String()
}

func (u terminal) expiry(name string) time.Time {
	u.t.Helper()
	reply, err := u.Query.Offer(u.t.Context(), &types.QueryOfferRequest{Pool: "lab", Provider: nodetest.Address("provider"), Name: name})
	require.NoError(u.t, err)
	if reply.Offer.ExpiresAt == nil {
		return time.Time{}
	}
	return *reply.Offer.ExpiresAt
}

func TestProviderRun(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu:3,gpu --denom uweight --round 1s --from provider")
	u.tx("offer lab gpus cpu=8,gpu=4 --expires 20m --from provider")
	u.tx("offer lab lasting cpu=1 --from provider")
	u.tx("bid lab a cpu=1.5,gpu=1 --max-tasks 3 --weight 1uweight --deposit 9999uweight --from alice")
	alice, bob := "fs-lab-"+nodetest.Address("alice"), "fs-lab-"+nodetest.Address("bob")

	// The command fails until its folder exists.
	folder := filepath.Join(t.TempDir(), "a cluster")
	path, applied := filepath.Join(t.TempDir(), "my quotas.yaml"), quotas(filepath.Join(folder, "lab.yaml"))
	run := func() *process {
		cmd := u.Command("provider", "run", "lab", "--from", "provider", "--listen", "off", "--quota-file", path,
			"--on-change", `cp "$FAIRSHARE_QUOTA_FILE" "$CLUSTER/$FAIRSHARE_POOL.yaml"`)
		cmd.Env = append(cmd.Env, "CLUSTER="+folder)
		return launch(t, cmd)
	}
	agent := run()
	awaitText(t, quotas(path), alice+" cpu=4500m gpu=3\n")
	awaitText(t, &agent.stderr, "the --on-change command: exit status 1")
	require.NoError(t, os.Mkdir(folder, 0o700))
	awaitText(t, applied, alice+" cpu=4500m gpu=3\n")

	awaitText(t, &agent.stderr, "renewed offers=1")
	require.Greater(t, time.Until(u.expiry("gpus")), 30*time.Minute)
	require.Zero(t, u.expiry("lasting"))

	runs := func() int { return strings.Count(agent.stderr.String(), "ran the --on-change command") }
	awaitText(t, &agent.stderr, "ran the --on-change command")
	u.NextRound("lab")
	u.NextRound("lab")
	require.Equal(t, 1, runs(), "a round that changes nothing runs nothing")

	u.Stop()
	awaitText(t, &agent.stderr, "no answer from the node")
	u.Start()
	u.tx("bid lab b cpu=1 --max-tasks 2 --weight 1uweight --deposit 9999uweight --from bob")
	awaitText(t, applied, bob+" cpu=2 gpu=0\n")

	// A lease that ends while the agent is down still gets its zero.
	agent.stop(t)
	u.tx("cancel-bid lab a --from alice")
	u.NextRound("lab")
	agent = run()
	awaitText(t, applied, alice+" cpu=0 gpu=0\n")

	u.tx("close-pool lab --from provider")
	require.NoError(t, agent.cmd.Wait())
	require.Equal(t, alice+" cpu=0 gpu=0\n"+bob+" cpu=0 gpu=0\n", applied.String())
}

func TestProviderRunOnce(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu,tpu --denom uweight --round 1h --from provider")
	u.tx("offer lab a cpu=8 --expires 20m --from provider")
	once := func(line string, more ...string) nodetest.Result {
		return u.Run(append(strings.Fields("provider run lab --once "+line), more...)...)
	}

	require.Contains(t, once("--from bob --provider provider").Stderr, "authorization not found")
	u.MustRun("tx", "authz", "grant", nodetest.Address("bob"), "generic", "--msg-type", "/fairshare.v1.MsgRenewOffer", "--from", "provider", "--yes")
	u.tx("offer lab b cpu=8 --expires 50m --from provider") // waits for the grant
	later := u.expiry("b")
	require.Zero(t, once("--from bob --provider provider").ExitCode)
	require.Greater(t, time.Until(u.expiry("a")), 50*time.Minute)
	require.Equal(t, later, u.expiry("b"))

	theirs := file(t, "theirs.yaml", "kind: Secret\n")
	require.Contains(t, once("--provider provider --quota-file", theirs).Stderr, "--resource-names tpu=example.com/tpu")
	require.Contains(t, once("--provider provider --resource-names tpu=none --quota-file", theirs).Stderr, "theirs.yaml is left as it is")
	text, err := os.ReadFile(theirs)
	require.NoError(t, err)
	require.Equal(t, "kind: Secret\n", string(text))
}

func TestTheAgentMendsItsFilesBetweenRounds(t *testing.T) {
	t.Parallel()
	u := start(t)
	u.tx("create-pool lab --resources cpu --denom uweight --round 1s --from provider")
	u.tx("offer lab a cpu=8 --from provider")
	u.tx("bid lab a cpu=1 --weight 1uweight --deposit 9999uweight --from alice")
	u.NextRound("lab")
	u.tx("update-pool lab --round 1h --from provider")

	folder := t.TempDir()
	quotaFile, leasesFile := filepath.Join(folder, "quotas.yaml"), filepath.Join(folder, "leases.json")
	agent := launch(t, u.Command("provider", "run", "lab", "--provider", "provider", "--listen", "0",
		"--quota-file", quotaFile, "--leases-file", leasesFile, "--on-change", `echo "applied $FAIRSHARE_ROUND"`))
	health := agentPage(t, agent, "/healthz")
	awaitText(t, health, `200 {"healthy":true`)
	runs := reading(func() string { return fmt.Sprint(strings.Count(agent.stderr.String(), "applied "), " runs") })

	// replace takes one step, so that the agent sees nothing in between.
	replace := func(path, text string) error { return os.Rename(file(t, "next", text), path) }
	count := 1
	for _, path := range []string{quotaFile, leasesFile} {
		want := fileText(path)()
		require.Contains(t, want, nodetest.Address("alice"))
		for _, damage := range []func() error{
			func() error { return os.Remove(path) },
			func() error { return replace(path, "") },
			func() error {
				return replace(path, strings.NewReplacer(`: "8"`, `: "80"`, ": 8", ": 80").Replace(want))
			},
		} {
			require.NoError(t, damage())
			count++
			awaitText(t, runs, fmt.Sprint(count, " runs"))
			require.Equal(t, want, fileText(path)())
		}
	}

	require.NoError(t, replace(leasesFile, "someone else's"))
	awaitText(t, health, `503 {"healthy":false,"duties":{"update files":"`+leasesFile+" is left as it is")
	require.Equal(t, "someone else's", fileText(leasesFile)())
}
