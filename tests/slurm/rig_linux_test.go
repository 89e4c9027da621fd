package slurm

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// insideVariable is set for a test that runs in its namespaces, to the folder that it may use.
const insideVariable = "FAIRSHARE_SLURM_FOLDER"

// isolate runs the test again in network, process and mount namespaces of its own, and reports whether this is that
// run. Slurm's daemons listen on every address, so only there are they on loopback alone. They also end with the test.
func isolate(t *testing.T, parallel bool) bool {
	t.Helper()
	if os.Getenv(insideVariable) != "" {
		return true
	}
	if os.Getenv("FAIRSHARE_SLURM") == "" {
		t.Skip("run by make test-slurm")
	}
	require.Zero(t, os.Geteuid(), "Slurm's daemons and their namespaces need root")
	binary := nodetest.Binary(t)
	if parallel {
		t.Parallel()
	}
	folder := t.TempDir()
	for _, path := range []string{folder, filepath.Dir(folder)} {
		require.NoError(t, os.Chmod(path, 0o755)) // for the users who submit jobs
	}
	// The shell stays as the first process, to reap those that Slurm orphans.
	cmd := exec.CommandContext(t.Context(), "unshare", "--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc",
		"sh", "-c", `"$@"; exit $?`, "sh", os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v", "-test.timeout=10m")
	cmd.Env = append(os.Environ(), insideVariable+"="+folder, "TMPDIR="+folder, "FAIRSHARED="+binary,
		"SLURM_CONF="+filepath.Join(folder, "slurm.conf"), "PATH="+os.Getenv("PATH")+":/usr/sbin:/sbin")
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	output, err := cmd.CombinedOutput()
	t.Logf("\n%s", output)
	require.NoError(t, err)
	require.Contains(t, string(output), "--- PASS: "+t.Name())
	return false
}

// A server is a node of the cluster. It may claim more than the machine has.
type server struct {
	name            string
	cpus, gibibytes int
	model           string
	gpus            int
}

var twoModels = []server{{"n1", 16, 64, "a100", 4}, {"n2", 16, 128, "h100", 2}}

// users are in the namespaces' own /etc/passwd.
var users = []string{"ann", "ben", "cleo", "dev", "outsider", "operator"}

// A cluster is Slurm with accounting, as cluster "lab".
type cluster struct {
	t      *testing.T
	folder string
	// controller is slurmctld.
	controller *process
}

const slurmConf = `ClusterName=lab
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=FOLDER/munge.sock,cred_expire=5
StateSaveLocation=FOLDER/state
SlurmdSpoolDir=FOLDER/%n
SlurmctldPidFile=FOLDER/slurmctld.pid
SlurmdPidFile=FOLDER/%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
ReturnToService=2
SchedulerParameters=sched_interval=1,batch_sched_delay=0,bf_interval=2
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=1024
GresTypes=gpu
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=localhost
AccountingStoragePass=FOLDER/munge.sock
AccountingStorageEnforce=associations,limits
PartitionName=main Nodes=ALL Default=YES State=UP
`

const slurmdbdConf = `AuthInfo=socket=FOLDER/munge.sock
DbdHost=localhost
SlurmUser=root
PidFile=FOLDER/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StorageUser=root
`

// startCluster returns once every server is idle. It has to come before the chain, as it brings up loopback.
func startCluster(t *testing.T, servers []server) *cluster {
	t.Helper()
	c := &cluster{t: t, folder: os.Getenv(insideVariable)}
	c.prepareNamespaces()
	c.configure(servers)

	c.daemon("munged", "--foreground", "--force", "--key-file="+c.path("munge.key"), "--socket="+c.path("munge.sock"),
		"--pid-file="+c.path("munged.pid"), "--seed-file="+c.path("munge.seed"))
	database := []string{"--no-defaults", "--user=root", "--datadir=" + c.path("db"), "--innodb-flush-log-at-trx-commit=0"}
	c.run("mariadb-install-db", append(database, "--skip-test-db")...)
	c.daemon("mariadbd", append(database, "--socket="+c.path("db.sock"), "--bind-address=127.0.0.1", "--skip-grant-tables")...)
	c.await("mariadb-admin", "--no-defaults", "--socket="+c.path("db.sock"), "ping")
	c.daemon("slurmdbd", "-D")
	c.await("sacctmgr", "show", "cluster")
	c.run("sacctmgr", "-i", "add", "cluster", "lab")
	c.controller = c.daemon("slurmctld", "-D")
	for _, s := range servers {
		c.daemon("slurmd", "-D", "-N", s.name)
	}
	awaitEqual(t, strings.Repeat("idle\n", len(servers)), func() string { return c.try("sinfo", "--Node", "--noheader", "--format=%T") })
	return c
}

func (c *cluster) prepareNamespaces() {
	c.run("ip", "link", "set", "lo", "up")
	c.run("ip", "address", "add", "127.0.0.2/8", "dev", "lo") // with 127.0.0.1 alone, Slurm resolves no address
	require.NoError(c.t, syscall.Sethostname([]byte("localhost")))
	passwd := "root:x:0:0::/root:/bin/sh\n"
	for _, user := range users {
		passwd += fmt.Sprintf("%s:x:%d:65534::/:/bin/sh\n", user, uid(user))
	}
	require.NoError(c.t, syscall.Mount(c.write("passwd", passwd, 0o644), "/etc/passwd", "", syscall.MS_BIND, ""))
}

func (c *cluster) configure(servers []server) {
	var nodes, gres strings.Builder
	tracked := "gres/gpu"
	for i, s := range servers {
		fmt.Fprintf(&nodes, "NodeName=%s NodeHostname=localhost Port=%d CPUs=%d RealMemory=%d", s.name, 7001+i, s.cpus, s.gibibytes<<10)
		if s.gpus > 0 {
			fmt.Fprintf(&nodes, " Gres=gpu:%s:%d", s.model, s.gpus)
			if !strings.Contains(tracked, s.model) {
				tracked += ",gres/gpu:" + s.model
			}
		}
		nodes.WriteString("\n")
		for card := range s.gpus {
			// Any device passes for a GPU.
			file := c.path(fmt.Sprintf("%s-gpu%d", s.name, card))
			c.run("mknod", file, "c", "1", "3")
			fmt.Fprintf(&gres, "NodeName=%s Name=gpu Type=%s File=%s\n", s.name, s.model, file)
		}
	}
	c.write("slurm.conf", nodes.String()+slurmConf+"AccountingStorageTRES="+tracked+"\n", 0o644)
	c.write("gres.conf", gres.String(), 0o644)
	c.write("slurmdbd.conf", slurmdbdConf, 0o600)
	c.write("munge.key", rand.Text()+rand.Text(), 0o600)
}

func (c *cluster) path(name string) string { return filepath.Join(c.folder, name) }

func (c *cluster) write(name, text string, mode os.FileMode) string {
	c.t.Helper()
	require.NoError(c.t, os.WriteFile(c.path(name), []byte(strings.ReplaceAll(text, "FOLDER", c.folder)), mode))
	return c.path(name)
}

func (c *cluster) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(c.t.Context(), program, args...)
	cmd.Dir = c.folder
	return cmd
}

func (c *cluster) run(program string, args ...string) string {
	c.t.Helper()
	return nodetest.MustRun(c.t, c.command(program, args...))
}

// try returns all that a command printed, whether or not it failed.
func (c *cluster) try(program string, args ...string) string {
	result := nodetest.Run(c.t, c.command(program, args...))
	return result.Stdout + result.Stderr
}

func (c *cluster) await(program string, args ...string) {
	c.t.Helper()
	nodetest.Await(c.t, func() error { return c.command(program, args...).Run() })
}

func (c *cluster) daemon(program string, args ...string) *process {
	c.t.Helper()
	return launch(c.t, c.command(program, args...), 12)
}
