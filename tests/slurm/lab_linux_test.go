package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A process runs beside the test, and writes to a file.
type process struct {
	t   *testing.T
	cmd *exec.Cmd
	log string
}

// launch shows the last lines of the output if the test fails.
func launch(t *testing.T, cmd *exec.Cmd, lines int) *process {
	t.Helper()
	log, err := os.CreateTemp(os.Getenv(insideVariable), "log")
	require.NoError(t, err)
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, cmd.Start())
	p := &process{t, cmd, log.Name()}
	t.Cleanup(func() {
		_ = cmd.Wait() // the test's context has killed it, unless it had ended
		if all := strings.SplitAfter(p.output(), "\n"); t.Failed() {
			t.Logf("%s ends:\n%s", cmd, strings.Join(all[max(len(all)-lines, 0):], ""))
		}
	})
	return p
}

func (p *process) output() string {
	text, err := os.ReadFile(p.log)
	require.NoError(p.t, err)
	return string(text)
}

// await returns the first line that has a text.
func (p *process) await(text string) (found string) {
	p.t.Helper()
	nodetest.Await(p.t, func() error {
		for found = range strings.Lines(p.output()) {
			if strings.Contains(found, text) {
				return nil
			}
		}
		return fmt.Errorf("%s has not said %q", p.cmd.Path, text)
	})
	return found
}

func (p *process) end(signal syscall.Signal) {
	p.t.Helper()
	require.NoError(p.t, p.cmd.Process.Signal(signal))
	if err := p.cmd.Wait(); signal != syscall.SIGKILL {
		require.NoError(p.t, err)
	}
}

// field returns a value in a line of the agent's log.
func field(line, key string) string {
	_, rest, _ := strings.Cut(" "+line, " "+key+"=")
	value, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
	return value
}

func awaitEqual(t *testing.T, want string, get func() string) {
	t.Helper()
	nodetest.Await(t, func() error {
		if got := get(); got != want {
			time.Sleep(200 * time.Millisecond) // each look starts a program
			return fmt.Errorf("got %q, and want %q", got, want)
		}
		return nil
	})
}

func uid(user string) uint32 { return uint32(2000 + slices.Index(users, user)) }

// A lab is a chain whose pool "lab" has a cluster's servers. Ann works for the tenant alice, and Ben for bob.
type lab struct {
	*cluster
	node *nodetest.Node
}

func startLab(t *testing.T, options nodetest.Options, poolFlags string) lab {
	t.Helper()
	l := lab{cluster: startCluster(t, twoModels), node: nodetest.Start(t, options)}
	l.tx("create-pool lab --resources cpu,memory,gpu --devices gpu --labels model --denom uweight --round 1s --from provider " + poolFlags)
	l.tx("load-offers lab " + l.write("nodes.txt", l.run("scontrol", "show", "node"), 0o644) + " --expires 1h --from provider")
	l.write("users.yaml", nodetest.Address("alice")+": [ann]\n"+nodetest.Address("bob")+": [ben]\n", 0o644)
	return l
}

func (l lab) tx(line string) {
	l.t.Helper()
	l.node.MustRun(strings.Fields("tx fairshare " + line + " --yes")...)
}

func (l lab) agentArgs(flags string) []string {
	return strings.Fields("provider run lab --from provider --slurm --slurm-users " + l.path("users.yaml") + " " + flags)
}

func (l lab) startAgent(flags string) *process {
	l.t.Helper()
	return launch(l.t, l.node.Command(l.agentArgs(flags)...), 80)
}

// asOperator returns the agent as a Unix user who is a Slurm operator and no more, without a key.
func (l lab) asOperator(flags string) *exec.Cmd {
	l.t.Helper()
	home, binary := l.path("operator"), l.path("fairshared")
	if _, err := os.Stat(home); err != nil {
		l.run("sacctmgr", "-i", "add", "user", "operator", "account=root", "AdminLevel=Operator")
		l.run("install", "--directory", "--owner=operator", home)
		// The checkout may be closed to other users.
		require.NoError(l.t, syscall.Mount(nodetest.Binary(l.t), l.write("fairshared", "", 0o755), "", syscall.MS_BIND, ""))
	}
	cmd := l.command(binary, strings.Fields(fmt.Sprintf("provider run lab --provider %s --home %s --node %s --slurm --slurm-users users.yaml %s",
		nodetest.Address("provider"), home, l.node.RPC, flags))...)
	cmd.Env, cmd.SysProcAttr = append(os.Environ(), "HOME="+home, "TMPDIR="+home), as("operator")
	return cmd
}

func as(user string) *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uid(user), Gid: 65534}}
}

func account(tenant string) string { return "fs-lab-" + nodetest.Address(tenant) }

// awaitUsers returns once slurmctld takes the users' jobs.
func (c *cluster) awaitUsers(names ...string) {
	c.t.Helper()
	for _, user := range names {
		nodetest.Await(c.t, func() error {
			if !strings.Contains(c.try("scontrol", "show", "assoc_mgr", "flags=assoc", "users="+user), "UserName="+user) {
				return fmt.Errorf("slurmctld does not know %s", user)
			}
			return nil
		})
	}
}

func (c *cluster) sbatch(user, flags string) *exec.Cmd {
	cmd := c.command("sbatch", append(strings.Fields("--parsable --output=/dev/null "+flags), "--wrap=sleep 3600")...)
	cmd.SysProcAttr = as(user)
	return cmd
}

// submit returns the numbers of some jobs that never end.
func (c *cluster) submit(user string, count int, flags string) (ids []string) {
	c.t.Helper()
	for range count {
		ids = append(ids, strings.TrimSpace(nodetest.MustRun(c.t, c.sbatch(user, flags))))
	}
	return ids
}

// running says whose jobs run where, as "ann:n1 ann:n1 ben:n2".
func (c *cluster) running() string {
	jobs := strings.Fields(c.try("squeue", "--noheader", "--states=RUNNING", "--format=%u:%N"))
	slices.Sort(jobs)
	return strings.Join(jobs, " ")
}

// job returns fields of a job.
func (c *cluster) job(id, fields string) string {
	return strings.Join(strings.Fields(c.try("squeue", "--noheader", "--states=all", "--jobs="+id, "--Format="+fields)), " ")
}

func (c *cluster) limits(account string) string {
	return strings.TrimSpace(strings.Split(c.try("sacctmgr", "-nP", "show", "associations", "account="+account, "format=GrpTRES"), "\n")[0])
}

func (l lab) allocation(tenant, bid string) types.Allocation {
	l.t.Helper()
	reply, err := l.node.Query.Allocation(l.t.Context(), &types.QueryAllocationRequest{Pool: "lab", Owner: nodetest.Address(tenant), Name: bid})
	require.NoError(l.t, err)
	return reply.Allocation
}

func (l lab) demand(tenant, bid string) string {
	l.t.Helper()
	reply, err := l.node.Query.Bid(l.t.Context(), &types.QueryBidRequest{Pool: "lab", Owner: nodetest.Address(tenant), Name: bid})
	require.NoError(l.t, err)
	if reply.Bid.Demand == nil {
		return "all"
	}
	return fmt.Sprint(reply.Bid.Demand.Tasks)
}

func (l lab) rounds(count int) {
	l.t.Helper()
	for range count {
		l.node.NextRound("lab")
	}
}
