package slurm

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

const (
	// namesPerLine keeps a line within the 4,096 bytes that sacctmgr reads, and namesPerAdd an argument within Linux's bound.
	namesPerLine = 20
	namesPerAdd  = 500
)

// A tree is the cluster's associations.
type tree struct {
	accounts map[string]account
	users    []association
}

type account struct {
	parent string
	limits tres
	qos    string
}

// An association lets a user submit jobs to an account.
type association struct {
	user, account, qos string
	barred             bool
}

func readTree(ctx context.Context, cluster string) (tree, error) {
	// Without WOPLimits, slurmdbd would look up what each association inherits.
	rows, err := table(ctx, "|", 6, "sacctmgr", "-nP", "show", "associations", "WOPLimits", "cluster="+cluster,
		"format=Account,ParentName,User,GrpTRES,MaxSubmitJobs,QOS")
	if err != nil {
		return tree{}, err
	}
	t := tree{accounts: map[string]account{}}
	for _, row := range rows {
		if row[2] != "" {
			t.users = append(t.users, association{user: row[2], account: row[0], barred: row[4] == "0", qos: row[5]})
			continue
		}
		limits, err := parseTRES(row[3])
		if err != nil {
			return tree{}, err
		}
		t.accounts[row[0]] = account{parent: row[1], limits: limits, qos: row[5]}
	}
	if _, found := t.accounts["root"]; !found {
		return tree{}, fmt.Errorf("slurmdbd shows no accounts of cluster %s; add it with sacctmgr, and run the agent as a Slurm operator", cluster)
	}
	return t, nil
}

// owner returns the tenant's account that an account is, or lies beneath. For all others it returns "".
func (c *Cluster) owner(t tree, name string) string {
	for range len(t.accounts) {
		a, found := t.accounts[name]
		if !found {
			break
		}
		if a.parent == c.Parent && c.isTenantAccount(name) {
			return name
		}
		name = a.parent
	}
	return ""
}

// jobsByOwner leaves out every job that is not a tenant's. Nothing else in this package sees those.
func (c *Cluster) jobsByOwner(t tree, jobs []job) map[string][]job {
	owners, mixed := map[string]string{}, map[string]bool{}
	for _, j := range jobs {
		if j.leader == j.id {
			owners[j.id] = c.owner(t, j.account)
		}
	}
	// Stopping a heterogeneous job stops all of it, so it is a tenant's only if all of it is.
	for _, j := range jobs {
		mixed[j.leader] = mixed[j.leader] || (j.leader != "" && c.owner(t, j.account) != owners[j.leader])
	}
	byOwner := map[string][]job{}
	for _, j := range jobs {
		if owner := c.owner(t, j.account); owner != "" && !mixed[j.leader] {
			byOwner[owner] = append(byOwner[owner], j)
		}
	}
	return byOwner
}

// An accountPlan is what would make the accounts' limits right.
type accountPlan struct {
	addParent bool
	// add is in order.
	add []string
	// set holds the accounts that need each value of GrpTRES.
	set map[string][]string
}

func (p accountPlan) empty() bool { return !p.addParent && len(p.add) == 0 && len(p.set) == 0 }

// planAccounts compares the accounts with their limits. New accounts start at none.
func (c *Cluster) planAccounts(t tree, limits map[string]tres, none tres) accountPlan {
	_, hasParent := t.accounts[c.Parent]
	p := accountPlan{addParent: !hasParent, set: map[string][]string{}}
	for _, name := range sortedKeys(limits) {
		has := t.accounts[name].limits
		if _, found := t.accounts[name]; !found {
			p.add, has = append(p.add, name), none
		}
		if value, differs := grpTRES(has, limits[name]); differs {
			p.set[value] = append(p.set[value], name)
		}
	}
	return p
}

// grpTRES returns the value that turns one set of limits into another. It leaves alone any other limit that an admin
// has set, but lifts that on CPUs, which stops the jobs of a tenant without leases in a pool that sells no CPUs.
func grpTRES(has, want tres) (value string, differs bool) {
	for name, amount := range want {
		held, found := has[name]
		differs = differs || !found || held != amount
	}
	_, sold := want[cpu]
	if held, found := has[cpu]; !sold && found && held == 0 {
		return strings.TrimPrefix(want.String()+",cpu=-1", ","), true
	}
	return want.String(), differs
}

// applyAccounts changes the accounts that exist first, as only those can have jobs.
func (c *Cluster) applyAccounts(ctx context.Context, cluster string, p accountPlan, none tres) error {
	if err := c.modify(ctx, p.lines(cluster, c.Parent, false)); err != nil {
		return err
	}
	if p.addParent {
		if err := c.add(ctx, "account", "name="+c.Parent, "cluster="+cluster, "parent=root", "description=fairshare"); err != nil {
			return err
		}
	}
	for names := range slices.Chunk(p.add, namesPerAdd) {
		if err := c.add(ctx, "account", "name="+strings.Join(names, ","), "cluster="+cluster, "parent="+c.Parent, "GrpTRES="+none.String()); err != nil {
			return err
		}
	}
	return c.modify(ctx, p.lines(cluster, c.Parent, true))
}

// lines returns the changes of limits for the accounts that are added, or for the others. Each names the parent, and
// so passes over an account that was moved away since the tree was read.
func (p accountPlan) lines(cluster, parent string, added bool) (lines []string) {
	for _, value := range sortedKeys(p.set) {
		accounts := slices.DeleteFunc(slices.Clone(p.set[value]), func(name string) bool {
			_, isNew := slices.BinarySearch(p.add, name)
			return isNew != added
		})
		for names := range slices.Chunk(accounts, namesPerLine) {
			lines = append(lines, fmt.Sprintf("account where name=%s parent=%s cluster=%s set GrpTRES=%s", strings.Join(names, ","), parent, cluster, value))
		}
	}
	return lines
}
