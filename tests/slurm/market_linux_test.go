package slurm

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

const (
	oneGPU  = " cpu=2,memory=8Gi,gpu=1 "
	deposit = " --deposit 1000000uweight "
)

func logTime(t *testing.T, line string) time.Time {
	t.Helper()
	at, err := time.Parse(time.RFC3339, field(line, "time"))
	require.NoError(t, err, line)
	return at
}

func TestJobsFollowAnAuction(t *testing.T) {
	if !isolate(t, true) {
		return
	}
	const grace = 4 * time.Second
	l := startLab(t, nodetest.Options{}, "--pricing second-price")
	beforeBids := l.node.Height()
	l.run("sacctmgr", "-i", "add", "account", "outside", "GrpTRES=cpu=7")
	l.run("sacctmgr", "-i", "add", "user", "outsider", "account=outside")
	proxy := l.node.Proxy()
	flags := "--slurm-grace " + grace.String() + " --demand-hold 3s --node " + proxy.RPC
	agent := l.startAgent(flags)
	l.awaitUsers("ann", "ben", "outsider")
	outside := l.submit("outsider", 1, "")[0]
	awaitEqual(t, "outsider:n1", l.running)
	l.run("sacctmgr", "-i", "modify", "account", "outside", "set", "GrpTRES=cpu=0") // so that its job is over a limit
	untouched := l.job(outside, "State,StartTime,RestartCnt")

	t.Log("1. Jobs run up to their leases, by model, and the rest wait.")
	anns := l.submit("ann", 4, "--gres=gpu:a100:1")
	l.submit("ann", 2, "--gres=gpu:h100:1")
	l.submit("ben", 4, "--gres=gpu:a100:1")
	bensH100 := l.submit("ben", 1, "--gres=gpu:h100:1")[0]
	l.rounds(1)
	require.Equal(t, "outsider:n1", l.running(), "a tenant without a lease runs nothing")
	l.tx("bid lab a100" + oneGPU + "--selector model=a100 --max-tasks 2 --weight 100uweight" + deposit + "--from alice")
	l.tx("bid lab h100" + oneGPU + "--selector model=h100 --max-tasks 1 --weight 100uweight" + deposit + "--from alice")
	l.tx("bid lab a100" + oneGPU + "--selector model=a100 --weight 100uweight" + deposit + "--from bob")
	l.tx("bid lab a100" + oneGPU + "--selector model=a100 --weight 100uweight --from alice")
	awaitEqual(t, "ann:n1 ann:n1 ann:n2 ben:n1 ben:n1 outsider:n1", l.running)
	require.Equal(t, "cpu=6,gres/gpu:a100=2,gres/gpu:h100=1,gres/gpu=3,mem=24G", l.limits(account("alice")))
	require.Equal(t, "cpu=4,gres/gpu:a100=2,gres/gpu:h100=0,gres/gpu=2,mem=16G", l.limits(account("bob")))

	t.Log("2. Bob raises his bid. Ann's newest A100 job is requeued after the grace time, and one of Ben's starts.")
	l.tx("bid lab a100" + oneGPU + "--selector model=a100 --weight 300uweight --from bob")
	over, requeued := agent.await("a job is over its account's limits"), agent.await("requeued a job")
	require.Equal(t, anns[1], field(requeued, "job"))
	require.Equal(t, anns[1], field(over, "job"))
	require.GreaterOrEqual(t, logTime(t, requeued).Sub(logTime(t, over)), grace-time.Millisecond)
	awaitEqual(t, "ann:n1 ann:n2 ben:n1 ben:n1 ben:n1 outsider:n1", l.running)
	require.Equal(t, 1, strings.Count(agent.output(), "requeued a job"))
	require.Equal(t, "PENDING 0", l.job(bensH100, "State,RestartCnt"), "an H100 is free, but Bob has leased none")
	require.True(t, l.allocation("bob", "a100").Charge.IsPositive())

	t.Log("3. Ben empties his queue. Bob's share goes to Alice, and he pays nothing.")
	for _, tenant := range []string{"alice", "bob"} {
		l.tx("grant provider set-demand --from " + tenant)
		awaitEqual(t, "4", func() string { return l.demand(tenant, "a100") })
	}
	l.run("scancel", "--user=ben")
	awaitEqual(t, "ann:n1 ann:n1 ann:n1 ann:n1 ann:n2 outsider:n1", l.running)
	require.Equal(t, "0", l.demand("bob", "a100"))
	paid, sent := l.allocation("bob", "a100").TotalCharged, strings.Count(agent.output(), "set a demand")
	l.rounds(4)
	require.Equal(t, paid, l.allocation("bob", "a100").TotalCharged)
	require.Equal(t, sent, strings.Count(agent.output(), "set a demand"), "a queue at rest costs no transactions")

	t.Log("5. The agent is killed, the node lags, goes away and catches up, and Slurm stops. Nothing changes.")
	state := func() string {
		return l.run("squeue", "--noheader", "--sort=i", "--Format=JobID,State,RestartCnt") + l.limits(account("alice"))
	}
	before := state()
	agent.end(syscall.SIGKILL)
	proxy.Set(nodetest.Fault{Height: beforeBids})
	agent = l.startAgent(strings.Replace(flags, grace.String(), "0s", 1) + " --max-block-age 1h")
	agent.await("the node lags")
	for fault, said := range map[nodetest.Fault]string{{DropRequest: true}: "no answer from the node", {CatchingUp: true}: "catching up"} {
		proxy.Set(fault)
		agent.await(said)
	}
	proxy.Set(nodetest.Fault{})
	agent.await("msg=running")
	proxy.Set(nodetest.Fault{Height: 1}) // from before the pool
	l.rounds(3)
	proxy.Set(nodetest.Fault{})
	l.controller.end(syscall.SIGTERM)
	agent.await("no answer from Slurm")
	l.controller = l.daemon("slurmctld", "-D")
	l.await("squeue")
	l.rounds(4)
	require.Equal(t, before, state())
	require.NotRegexp(t, "requeued|cancelled|set an account's limits|set a demand", agent.output())

	t.Log("Alice revokes her grant, which does not keep Bob's bid from following his queue.")
	l.tx("revoke provider set-demand --from alice")
	l.run("scancel", anns[3], anns[2])
	agent.await("for want of a grant")
	l.submit("ben", 1, "--gres=gpu:a100:1")
	awaitEqual(t, "ann:n1 ann:n1 ann:n2 ben:n1 outsider:n1", l.running)
	require.Equal(t, "4", l.demand("alice", "a100"))

	t.Log("The pool closes. The agent stops the tenants' jobs, and ends.")
	l.tx("close-pool lab --from provider")
	require.NoError(t, agent.cmd.Wait())
	awaitEqual(t, "outsider:n1", l.running)
	require.Equal(t, untouched, l.job(outside, "State,StartTime,RestartCnt"))
	require.Equal(t, "cpu=0", l.limits("outside"))
}

func TestMembersTakeTurnsAtTheWholeCluster(t *testing.T) {
	if !isolate(t, true) {
		return
	}
	l := startLab(t, nodetest.Options{}, "--weighting assigned --turn 12s --half-life 1h")
	agent := l.startAgent("--slurm-grace 1s")
	l.awaitUsers("ann", "ben")
	for tenant, user := range map[string]string{"alice": "ann", "bob": "ben"} {
		l.submit(user, 1, "--nodes=2 --gpus=6")
		l.tx("set-member lab " + tenant + " --tenant --weight 1 --from provider")
		l.tx("bid lab all cpu=2,memory=8Gi,gpu=2 --min-tasks 3 --from " + tenant)
	}
	for _, user := range []string{"ann", "ben", "ann", "ben"} {
		awaitEqual(t, user+":n[1-2]", l.running)
	}
	require.Len(t, strings.Fields(l.run("squeue", "--noheader", "--format=%i")), 2, "no job is lost")
	require.NotContains(t, agent.output(), "level=ERROR")
}

func TestAFullDiskStopsNeitherRenewalsNorTheGraceTime(t *testing.T) {
	if !isolate(t, true) {
		return
	}
	l := startLab(t, nodetest.Options{}, "")
	disk := l.path("disk")
	require.NoError(t, os.Mkdir(disk, 0o700))
	require.NoError(t, syscall.Mount("tmpfs", disk, "tmpfs", 0, "nr_inodes=1"))
	agent := l.startAgent("--slurm-grace 2s --expires 10h --state-dir " + disk + "/state")
	require.Contains(t, agent.await(`duty="save state"`), "no space left on device")
	agent.await("renewed offers=2")

	l.awaitUsers("ann", "ben")
	l.tx("bid lab a100" + oneGPU + "--selector model=a100 --max-tasks 1 --weight 100uweight" + deposit + "--from alice")
	job := l.submit("ann", 1, "--gres=gpu:a100:1")[0]
	awaitEqual(t, "ann:n1", l.running)
	l.tx("cancel-bid lab a100 --from alice")
	require.Equal(t, job, field(agent.await("requeued a job"), "job"))

	require.NoError(t, syscall.Mount("tmpfs", disk, "tmpfs", syscall.MS_REMOUNT, "nr_inodes=100"))
	agent.await(`msg="works again" duty="save state"`)
	require.FileExists(t, disk+"/state/slurm.json")
}
