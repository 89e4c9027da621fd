// Package slurm is the agent's back end for a Slurm cluster. It keeps an account for each tenant under one parent,
// with limits equal to the tenant's leases, requeues the jobs that are over them, and says what each queue needs.
//
// It works through Slurm's own commands, without a shell. All that reaches them from the chain is numbers, and
// addresses that tenantAccount has checked. GPU types and the names of nodes come from Slurm itself.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	// queueAge is how old a reading of the queue may be, and setupAge one of the settings, nodes or accounts.
	queueAge = 2 * time.Second
	setupAge = 30 * time.Second
)

// Config is what the provider chooses, and is the back end.
type Config struct {
	chosen bool
	// Parent is the account under which the tenants' accounts are kept.
	Parent string
	// UsersFile lists each tenant's Unix users.
	UsersFile string
	// TRES gives Slurm's names for the pool's resources.
	TRES map[string]string
	// Grace is how long a job may stay over a lowered limit.
	Grace time.Duration
	// Cancel allows cancelling a job that cannot be requeued.
	Cancel bool
}

// AddFlags implements agent.Backend.
func (c *Config) AddFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&c.chosen, "slurm", false, "Keep a Slurm account for each tenant, with limits equal to its leases")
	flags.StringVar(&c.UsersFile, "slurm-users", "", `YAML file of each tenant's Unix users, with lines such as "alice: [ann, ben]"`)
	flags.StringVar(&c.Parent, "slurm-parent", "", "Slurm account to keep the tenants' accounts under (default fs-POOL)")
	flags.StringToStringVar(&c.TRES, "slurm-tres", nil, "Slurm's names for the pool's resources, such as fpga=gres/fpga; none leaves one out")
	flags.DurationVar(&c.Grace, "slurm-grace", 5*time.Minute, "How long a job may stay over a lowered limit before it is requeued")
	flags.BoolVar(&c.Cancel, "slurm-cancel", false, "Cancel a job that is over a limit and cannot be requeued")
}

// Check implements agent.Backend.
func (c *Config) Check(flags *pflag.FlagSet) (bool, error) {
	for _, flag := range []string{"slurm-users", "slurm-parent", "slurm-tres", "slurm-grace", "slurm-cancel", "demand-hold"} {
		if flags.Changed(flag) && !c.chosen {
			return false, fmt.Errorf("--%s has no effect without --slurm", flag)
		}
	}
	switch {
	case c.chosen && c.UsersFile == "":
		return true, errors.New(`--slurm needs --slurm-users, a file with a line for each tenant such as "alice: [ann, ben]"`)
	case c.Grace < 0:
		return true, errors.New("--slurm-grace must be at least 0")
	}
	return c.chosen, nil
}

// Duties implements agent.Backend, and does not need the cluster to be up. Users have a duty of their own because
// adding many takes minutes, which must not hold up a limit.
func (c *Config) Duties(a *agent.Agent, pool types.Pool) ([]agent.Duty, error) {
	config := *c
	if config.Parent = cmp.Or(c.Parent, "fs-"+pool.Name); !ourName.MatchString(config.Parent) || config.Parent == "root" {
		return nil, fmt.Errorf("--slurm-parent is %.80q; name an account other than root, in lower-case letters, digits, - and _", config.Parent)
	}
	resources, err := mapResources(pool, c.TRES)
	if err != nil {
		return nil, err
	}
	cluster := &Cluster{Agent: a, Config: config, resources: resources, roster: &roster{path: c.UsersFile, resolve: a.Resolve}}
	if _, err := cluster.roster.read(); err != nil {
		return nil, err
	}
	for _, program := range []string{"sacctmgr", "scancel", "scontrol", "sinfo", "squeue"} {
		if _, err := exec.LookPath(program); err != nil {
			return nil, fmt.Errorf("--slurm needs Slurm's commands: %w", err)
		}
	}
	e, r := &enforcer{Cluster: cluster}, &registrar{Cluster: cluster}
	return append([]agent.Duty{
		{Name: "enforce Slurm limits", Do: agent.UnlessDown(e.enforce)},
		{Name: "register Slurm users", Do: agent.UnlessDown(r.register)},
	}, a.Demands(&Queue{Cluster: cluster})...), a.State.Load(memoryFile, &e.memory)
}

// A Cluster is one Slurm cluster as the agent sees it.
type Cluster struct {
	*agent.Agent
	Config
	resources resources
	roster    *roster

	settings cached[settings]
	queue    cached[[]job]
	// adding lets one command at a time add associations, as each renumbers slurmdbd's tree of them.
	adding sync.Mutex
}

// ourName is a name that is neither an option nor a list, and that Slurm keeps as it is.
var ourName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,89}$`)

// tenantAccount returns the name of a tenant's account, and false for an address that could not be part of one.
func (c *Cluster) tenantAccount(address string) (string, bool) {
	return c.Parent + "-" + address, ourName.MatchString(address)
}

// bech32 tells the accounts that the agent made from any others under the parent.
var bech32 = regexp.MustCompile(`^[a-z0-9]+1[02-9ac-hj-np-z]{38,}$`)

func (c *Cluster) isTenantAccount(name string) bool {
	address, found := strings.CutPrefix(name, c.Parent+"-")
	return found && bech32.MatchString(address)
}

// A cached value is shared by the duties, so that Slurm is asked no more often than one of them would.
type cached[T any] struct {
	lock  sync.Mutex
	value T
	taken time.Time
}

func (c *cached[T]) get(ctx context.Context, maxAge time.Duration, read func(context.Context) (T, error)) (T, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if time.Since(c.taken) < maxAge {
		return c.value, nil
	}
	began := time.Now()
	value, err := read(ctx)
	if c.taken = (time.Time{}); err == nil {
		c.value, c.taken = value, began
	}
	return value, err
}

// forget makes the next get read again.
func (c *cached[T]) forget() {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.taken = time.Time{}
}
