package slurm

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
)

// A roster is the provider's file of Unix users by tenant.
type roster struct {
	path    string
	resolve func(name string) (string, error)

	lock sync.Mutex
	text string
	// users is by address, and is that of the last sound file.
	users map[string][]string
}

func (r *roster) latest() map[string][]string {
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.users
}

// read reports whether the file has changed.
func (r *roster) read() (bool, error) {
	text, err := bound.ReadFile(r.path)
	if err != nil {
		return false, fmt.Errorf("--slurm-users: %w", err)
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.users != nil && string(text) == r.text {
		return false, nil
	}
	listed, err := listfile.Users(r.path, string(text))
	if err != nil {
		return false, err
	}
	users, err := resolveUsers(listed, r.resolve)
	if err != nil {
		return false, fmt.Errorf("%s: %w", r.path, err)
	}
	r.text, r.users = string(text), users
	return true, nil
}

var userName = regexp.MustCompile(`^\w[\w.@-]{0,63}$`)

// resolveUsers returns the users by their tenants' addresses.
func resolveUsers(listed map[string][]string, resolve func(string) (string, error)) (map[string][]string, error) {
	users := map[string][]string{}
	for _, name := range sortedKeys(listed) {
		address, err := resolve(name)
		if err != nil {
			return nil, err
		}
		if address == "" {
			return nil, errors.New("a tenant has no name; " + listfile.UsersShape)
		}
		for _, user := range listed[name] {
			if !userName.MatchString(user) {
				return nil, fmt.Errorf("%.80q, of tenant %s, is not the name of a Unix user", user, name)
			}
		}
		users[address] = slices.Compact(slices.Sorted(slices.Values(append(users[address], listed[name]...))))
	}
	return users, nil
}

// A registrar keeps the users of each tenant's account equal to the roster. A user who is no longer listed is barred
// from submitting, as deleting the association would take the user's jobs with it.
type registrar struct {
	*Cluster
	// settled is when the users were last found to be right.
	settled time.Time
	outside agent.Warnings
}

func (r *registrar) register(ctx context.Context, snapshot agent.Snapshot) error {
	changed, err := r.roster.read()
	if changed {
		r.settled = time.Time{}
	}
	if err != nil || snapshot.Gone || time.Since(r.settled) < setupAge {
		return err
	}
	s, err := r.settings.get(ctx, 0, readSettings)
	if err != nil {
		return err
	}
	t, err := readTree(ctx, s.cluster())
	if err != nil {
		return err
	}
	wanted, ready := r.wanted(t)
	if err := errors.Join(r.admit(ctx, s.cluster(), t, wanted), r.bar(ctx, s.cluster(), t, wanted)); err != nil {
		return err
	}
	if err := r.setDefaults(ctx, s.cluster(), t, wanted); err != nil {
		return err
	}
	if ready {
		r.settled = time.Now()
	}
	return nil
}

// wanted returns the users of each tenant's account, and whether the enforcer has added all of those accounts.
func (r *registrar) wanted(t tree) (wanted map[string][]string, ready bool) {
	wanted, ready = map[string][]string{}, true
	for tenant, users := range r.roster.latest() {
		name, valid := r.tenantAccount(tenant)
		_, exists := t.accounts[name]
		if r.owner(t, name) == name || (valid && !exists && r.Preview != nil) {
			wanted[name] = users
		}
		ready = ready && (exists || !valid)
	}
	return wanted, ready
}

// listed ignores case, as Slurm does unless it is told otherwise.
func listed(users []string, user string) bool {
	return slices.ContainsFunc(users, func(name string) bool { return strings.EqualFold(name, user) })
}

func (r *registrar) admit(ctx context.Context, cluster string, t tree, wanted map[string][]string) error {
	has := map[string][]string{}
	for _, a := range t.users {
		has[a.account] = append(has[a.account], a.user)
	}
	lacking := map[string][]string{} // accounts, by the list of users that they lack
	for _, account := range sortedKeys(wanted) {
		if missing := slices.DeleteFunc(slices.Clone(wanted[account]), func(user string) bool { return listed(has[account], user) }); len(missing) > 0 {
			users := strings.Join(missing, ",")
			lacking[users] = append(lacking[users], account)
		}
	}
	var errs []error
	for _, users := range sortedKeys(lacking) {
		for accounts := range slices.Chunk(lacking[users], namesPerAdd) {
			err := r.add(ctx, "user", "name="+users, "account="+strings.Join(accounts, ","), "cluster="+cluster)
			if errs = append(errs, err); err != nil || r.Preview != nil {
				continue
			}
			for _, account := range accounts {
				r.Monitor.Count("user_added", strings.Count(users, ",")+1)
				r.Log.Info("added users", "account", account, "users", users)
			}
		}
	}
	return errors.Join(errs...)
}

func (r *registrar) bar(ctx context.Context, cluster string, t tree, wanted map[string][]string) error {
	lines := map[string]association{}
	for _, a := range t.users {
		if r.owner(t, a.account) != a.account || !userName.MatchString(a.user) || a.barred != listed(wanted[a.account], a.user) {
			continue
		}
		limit := 0
		if a.barred {
			limit = -1
		}
		lines[fmt.Sprintf("user where name=%s account=%s cluster=%s set MaxSubmitJobs=%d", a.user, a.account, cluster, limit)] = a
	}
	if err := r.modify(ctx, sortedKeys(lines)); err != nil || r.Preview != nil {
		return err
	}
	for _, a := range lines {
		r.Log.Info("changed whether a user may submit jobs", "account", a.account, "user", a.user, "may", a.barred)
	}
	return nil
}

// setDefaults gives a user who has moved between tenants the new one's account as default. A default outside the
// parent is not the agent's to change, but it is a way around the limits.
func (r *registrar) setDefaults(ctx context.Context, cluster string, t tree, wanted map[string][]string) error {
	accounts := map[string][]string{}
	for _, account := range sortedKeys(wanted) {
		for _, user := range wanted[account] {
			accounts[strings.ToLower(user)] = append(accounts[strings.ToLower(user)], account)
		}
	}
	var warnings, lines []string
	barred := map[string]bool{}
	for _, a := range t.users {
		switch theirs := accounts[strings.ToLower(a.user)]; {
		case len(theirs) == 0 || slices.Contains(theirs, r.owner(t, a.account)):
		case r.owner(t, a.account) != "":
			barred[a.user+" "+a.account] = true
		case !a.barred:
			warnings = append(warnings, fmt.Sprintf("user %s can also submit to account %s, where no lease limits the jobs", a.user, a.account))
		}
	}
	if r.outside.Set(r.Log, warnings); len(barred) == 0 {
		return nil
	}
	rows, err := table(ctx, "|", 2, "sacctmgr", "-nP", "show", "users", "cluster="+cluster, "format=User,DefaultAccount")
	if err != nil {
		return err
	}
	for _, row := range rows {
		if barred[row[0]+" "+row[1]] {
			lines = append(lines, fmt.Sprintf("user where name=%s cluster=%s set DefaultAccount=%s", row[0], cluster, accounts[strings.ToLower(row[0])][0]))
		}
	}
	return r.modify(ctx, lines)
}
