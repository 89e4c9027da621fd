// Package slurm is the agent's back end for a Slurm cluster. It keeps an account for each tenant under one parent,
// with limits equal to the tenant's leases, requeues the jobs that are over them, and says what each queue needs.
//
// It works through Slurm's own commands, without a shell. All that reaches them from the chain is numbers, and
// addresses that tenantAccount has checked. GPU types and the names of nodes come from Slurm itself.
package slurm

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/provider/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	// queueAge is how old a reading of the queue may be, and setupAge one of the settings, nodes or accounts.
	queueAge = 2 * time.Second
	setupAge = 30 * time.Second
)

// Config is what the provider chooses.
type Config struct {
	// Parent is the account under which the tenants' accounts are kept.
	Parent string
	// UsersFile lists each tenant's Unix users. Resolve turns a name in it into an address.
	UsersFile string
	Resolve   func(name string) (string, error)
	// TRES gives Slurm's names for the pool's resources.
	TRES map[string]string
	// Grace is how long a job may stay over a lowered limit.
	Grace time.Duration
	// Cancel allows cancelling a job that cannot be requeued.
	Cancel bool
}

// A Cluster is one Slurm cluster as the agent sees it.
type Cluster struct {
	agent.Env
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

// New fails on what trying again would not mend. It does not need the cluster to be up.
func New(env agent.Env, pool types.Pool, config Config) (*Cluster, error) {
	if !ourName.MatchString(config.Parent) || config.Parent == "root" {
		return nil, fmt.Errorf("--slurm-parent is %.80q; name an account other than root, in lower-case letters, digits, - and _", config.Parent)
	}
	resources, err := mapResources(pool, config.TRES)
	if err != nil {
		return nil, err
	}
	c := &Cluster{Env: env, Config: config, resources: resources, roster: &roster{path: config.UsersFile, resolve: config.Resolve}}
	if _, err := c.roster.read(); err != nil {
		return nil, err
	}
	for _, program := range []string{"sacctmgr", "scancel", "scontrol", "sinfo", "squeue"} {
		if _, err := exec.LookPath(program); err != nil {
			return nil, fmt.Errorf("--slurm needs Slurm's commands: %w", err)
		}
	}
	return c, nil
}

// Backends returns the keeper of limits and jobs, and that of users. They are apart because adding many users takes
// minutes, which must not hold up a limit.
func (c *Cluster) Backends() ([]agent.Backend, error) {
	e := &enforcer{Cluster: c}
	return []agent.Backend{e, &registrar{Cluster: c}}, c.State.Load(memoryFile, &e.memory)
}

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
