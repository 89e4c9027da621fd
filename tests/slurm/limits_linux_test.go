package slurm

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestJobsCannotGetAroundTheLimits(t *testing.T) {
	if !isolate(t, true) {
		return
	}
	l := startLab(t, nodetest.Options{}, "")
	l.tx("bid lab h100" + oneGPU + "--selector model=h100 --max-tasks 1 --weight 100uweight" + deposit + "--from alice")
	l.run("sacctmgr", "-i", "modify", "qos", "normal", "set", "GrpTRES=gres/gpu=100")
	l.rounds(1)

	t.Log("A preview names the settings that make limits toothless, and changes nothing.")
	preview := l.node.Run(l.agentArgs("--preview")...)
	require.Zero(t, preview.ExitCode, preview.Stderr)
	require.Contains(t, preview.Stderr, "QOS normal has a GrpTRES on gres/gpu")
	require.Contains(t, preview.Stderr, "TaskPlugin lacks task/cgroup")
	require.Contains(t, preview.Stdout, "name="+account("alice")+" parent=fs-lab cluster=lab set GrpTRES=cpu=2,gres/gpu=1,gres/gpu:a100=0,gres/gpu:h100=1,mem=8192\n")
	require.Contains(t, preview.Stdout, "sacctmgr -i add user name=ann account="+account("alice"))
	require.Equal(t, "root\n", l.run("sacctmgr", "-nP", "show", "accounts", "format=Account"))
	l.run("sacctmgr", "-i", "modify", "qos", "normal", "set", "GrpTRES=gres/gpu=-1")

	t.Log("Slurm starts a job that names no model on an A100. It gets no grace, and is steered to the H100 that is leased.")
	agent := launch(t, l.asOperator("--slurm-grace 1h"), 80)
	l.awaitUsers("ann", "ben")
	l.rounds(2)
	stray := l.submit("ann", 1, "--gres=gpu:1")[0]
	require.Equal(t, stray, field(agent.await("requeued a job"), "job"))
	awaitEqual(t, "ann:n2", l.running)

	t.Log("Waiting jobs that name no model, an array among them, fill the room on each and no more.")
	l.submit("ben", 1, "--gpus=1 --array=1-6")
	own := l.submit("ben", 1, "--gpus=1 --exclude=n2")[0]
	l.tx("bid lab h100" + oneGPU + "--selector model=h100 --max-tasks 1 --weight 100uweight" + deposit + "--from bob")
	awaitEqual(t, "ann:n2 ben:n2", l.running)
	l.tx("bid lab a100" + oneGPU + "--selector model=a100 --max-tasks 2 --weight 100uweight" + deposit + "--from bob")
	awaitEqual(t, "ann:n2 ben:n1 ben:n1 ben:n2", l.running)
	l.run("scancel", "--user=ben", "--nodelist=n2")
	l.rounds(2)
	awaitEqual(t, "ann:n2 ben:n1 ben:n1 ben:n2", l.running)
	require.Equal(t, 1, strings.Count(agent.output(), "requeued a job"))
	require.NotRegexp(t, "could not steer|level=ERROR", agent.output())
	l.tx("cancel-bid lab h100 --from bob")
	agent.end(syscall.SIGTERM)
	agent = launch(t, l.asOperator("--slurm-grace 0s"), 80)
	awaitEqual(t, "ann:n2 ben:n1 ben:n1", l.running)
	awaitEqual(t, "n2\n", func() string { return l.try("squeue", "--noheader", "--jobs="+own, "--format=%x") })
	l.run("scancel", "--user=ben")

	t.Log("A job that cannot be requeued keeps running.")
	firm := l.submit("ben", 1, "--gres=gpu:a100:1 --no-requeue")[0]
	awaitEqual(t, "ann:n2 ben:n1", l.running)
	l.tx("cancel-bid lab a100 --from bob")
	agent.await("job " + firm + " keeps account " + account("bob") + " over its limits")
	l.rounds(2)
	require.Equal(t, "RUNNING", l.job(firm, "State"))

	t.Log("A bid that goes while its demand is on its way does not hold up another's.")
	for _, tenant := range []string{"alice", "bob"} {
		l.tx("grant provider set-demand --from " + tenant)
		l.tx("bid lab idle cpu=1,memory=1Gi --max-tasks 1 --weight 1uweight" + deposit + "--from " + tenant)
	}
	proxy := l.node.Proxy()
	cancel := l.node.Command(strings.Fields("tx fairshare cancel-bid lab idle --from bob --yes")...)
	cancelOnce := sync.OnceValue(cancel.Run)
	proxy.Choose(func(call string) nodetest.Fault {
		if strings.HasSuffix(call, "/Simulate") {
			_ = cancelOnce() // checked below
		}
		return nodetest.Fault{}
	})
	once := l.node.Run(l.agentArgs("--once --node " + proxy.RPC)...)
	require.NoError(t, cancelOnce())
	require.Zero(t, once.ExitCode, once.Stderr)
	require.Contains(t, once.Stderr, "the chain refused a demand")
	require.Equal(t, "0", l.demand("alice", "idle"))

	t.Log("A user who moves to another tenant keeps its jobs, and submits new ones there.")
	l.write("users.yaml", nodetest.Address("alice")+": [ann, ben]\n", 0o644)
	agent.await("changed whether a user may submit jobs")
	awaitEqual(t, account("alice")+"\n", func() string { return l.try("sacctmgr", "-nP", "show", "user", "ben", "format=DefaultAccount") })
	require.NotZero(t, nodetest.Run(t, l.sbatch("ben", "--account="+account("bob"))).ExitCode)
	require.Equal(t, "RUNNING", l.job(firm, "State"))

	t.Log("An account that is moved out of the parent is no longer the agent's, nor are its jobs.")
	limits := l.limits(account("alice"))
	l.run("sacctmgr", "-i", "modify", "account", account("alice"), "set", "parent=root")
	l.tx("cancel-bid lab h100 --from alice")
	agent.await("is under root and not fs-lab")
	l.rounds(3)
	require.Equal(t, limits, l.limits(account("alice")))
	require.Equal(t, "ann:n2 ben:n1", l.running())

	t.Log("With --slurm-cancel, the job that could not be requeued goes.")
	agent.end(syscall.SIGTERM)
	require.Contains(t, nodetest.Run(t, l.asOperator("--once --slurm-grace 0s --slurm-cancel")).Stderr, "cancelled a job")
	awaitEqual(t, "CANCELLED", func() string { return l.job(firm, "State") })
}

// The time runs from the round's block to the end of the last sacctmgr. It is logged, as it depends on the machine.
func TestTheTimeFromARoundToItsLimits(t *testing.T) {
	if !isolate(t, false) {
		return
	}
	const many = 500
	tenants := make([]string, many)
	for i := range tenants {
		tenants[i] = fmt.Sprint("tenant-", i)
	}
	l := startLab(t, nodetest.Options{Accounts: tenants}, "")
	l.tx("offer lab large cpu=100000,memory=100Ti --from provider")
	agent := l.startAgent("")
	agent.await("added users")
	bid := func(count int, task func(i int) []types.Amount) {
		var hashes [][]byte
		for i, tenant := range tenants[:count] {
			hashes = append(hashes, l.node.Broadcast(tenant, &types.MsgPlaceBid{
				Owner: nodetest.Address(tenant), Pool: "lab", Name: "work", Deposit: sdk.NewInt64Coin("uweight", 10_000), MinRoundDuration: new(time.Second),
				Terms: types.BidTerms{Task: task(i), MaxTasks: 1, Spend: sdk.NewInt64Coin("uweight", 1)},
			})...)
		}
		l.node.Confirm(hashes)
	}
	// measure has the bids change while the pool is paused, so that one round changes all their limits.
	measure := func(what string, count int, mebibytes func(i int) uint64) {
		l.tx("pause-pool lab --from provider")
		awaitEqual(t, "<nil>", func() string { return fmt.Sprint(l.pool().NextRoundAt) })
		awaitEqual(t, "0", func() string { return fmt.Sprint(strings.Count(l.allLimits(), "cpu=1,")) })
		bid(count, func(i int) []types.Amount {
			return []types.Amount{{Resource: "cpu", Amount: 1}, {Resource: "memory", Amount: mebibytes(i) << 20}}
		})
		paused := l.pool().Round
		l.tx("resume-pool lab --from provider")
		var line string
		nodetest.Await(t, func() error {
			for line = range strings.Lines(agent.output()) {
				round, _ := strconv.ParseUint(field(line, "round"), 10, 64)
				if round > paused && field(line, "changed") == fmt.Sprint(count) {
					return nil
				}
			}
			return fmt.Errorf("%d limits have not changed", count)
		})
		require.Equal(t, count, strings.Count(l.allLimits(), "cpu=1,"))
		t.Logf("%s: %s", what, field(line, "after"))
	}
	measure("2 tenants that have no accounts yet", 2, func(int) uint64 { return 1024 })
	measure("500 tenants that have no accounts yet", many, func(i int) uint64 { return 1024 << (i % 8) })
	var roster strings.Builder
	for _, tenant := range tenants {
		fmt.Fprintf(&roster, "%s: [dev]\n", nodetest.Address(tenant))
	}
	l.write("users.yaml", roster.String(), 0o644)
	agent.await("users=dev")
	measure("500 tenants, with 8 different limits", many, func(i int) uint64 { return 1024 << (i % 8) })
	measure("500 tenants, each with other limits", many, func(i int) uint64 { return 1024 + uint64(i) })
}

func (c *cluster) allLimits() string {
	return c.run("sacctmgr", "-nP", "show", "associations", "WOPLimits", "format=GrpTRES")
}

func (l lab) pool() types.Pool {
	l.t.Helper()
	reply, err := l.node.Query.Pool(l.t.Context(), &types.QueryPoolRequest{Pool: "lab"})
	require.NoError(l.t, err)
	return reply.Pool
}
