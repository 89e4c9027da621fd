package provider

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/google/renameio/v2/maybe"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quota"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const commandTimeout = 5 * time.Minute

// An enforcer keeps the quota file. The file is also its memory of former tenants, which outlasts a restart.
type enforcer struct {
	Agent
	format quota.Format
	// written is the round that the file holds, and leases are that round's.
	written *types.Round
	leases  []types.BidLease
	// applied says that the command has succeeded on the file. After a restart nobody knows, so it runs again.
	applied, empty bool
}

// newEnforcer fails on what trying again would not mend.
func newEnforcer(a Agent) (*enforcer, error) {
	format, err := quota.NewFormat(a.Pool, a.Provider, a.Names)
	if err != nil {
		return nil, err
	}
	e := &enforcer{Agent: a, format: format}
	if _, _, err := e.read(); err != nil {
		return nil, err
	}
	trial, err := os.CreateTemp(filepath.Dir(a.QuotaFile), ".fairshare")
	if err != nil {
		return nil, fmt.Errorf("the folder of %s must exist and be writable: %w", a.QuotaFile, err)
	}
	return e, errors.Join(trial.Close(), os.Remove(trial.Name()))
}

func (e *enforcer) enforce(ctx context.Context) error {
	round, leases, err := e.latest(ctx)
	gone := errors.Is(err, errPoolGone)
	if err != nil && !gone {
		return err
	}
	if gone || e.written == nil || round.Time.After(e.written.Time) {
		if err := e.write(round, leases); err != nil {
			return err
		}
	}
	if err := e.apply(ctx); err != nil {
		return err
	}
	if gone {
		return errPoolGone
	}
	return nil
}

// latest returns the last round, and its leases if it is newer than the one written. A node that is catching up
// may answer with an older one, whose quotas must not come back.
func (e *enforcer) latest(ctx context.Context) (types.Round, []types.BidLease, error) {
	n := node.At(e.Client, 0)
	pool, err := n.GetPool(ctx, e.Pool.Name)
	if node.IsNotFound(err) || (err == nil && !slices.Equal(pool.Resources, e.Pool.Resources)) {
		return types.Round{}, nil, errPoolGone
	}
	if err != nil || pool.Round == 0 {
		return types.Round{}, nil, err
	}
	round, err := n.GetRound(ctx, pool.Name, 0)
	if err != nil || (e.written != nil && !round.Time.After(e.written.Time)) {
		return round, nil, err
	}
	reply, err := n.ListLeases(ctx, pool.Name, e.Provider, "", node.Range{})
	return round, reply.Leases, err
}

func (e *enforcer) write(round types.Round, leases []types.BidLease) error {
	old, former, err := e.read()
	if err != nil {
		return err
	}
	for _, lease := range e.leases { // in case the file was deleted
		former = append(former, lease.Owner)
	}
	file, err := e.format.Write(leases, former)
	if err != nil {
		return err
	}
	if !bytes.Equal(file, old) {
		if err := maybe.WriteFile(e.QuotaFile, file, 0o644); err != nil {
			return fmt.Errorf("write %s: %w", e.QuotaFile, err)
		}
		e.applied = false
		e.Log.Info("wrote the quotas", "file", e.QuotaFile, "round", round.Number, "leases", len(leases))
	}
	e.written, e.leases, e.empty = &round, leases, len(leases)+len(former) == 0
	return nil
}

// read returns nil for a file that does not exist.
func (e *enforcer) read() (file []byte, tenants []string, err error) {
	info, err := os.Stat(e.QuotaFile)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, nil
	case err != nil:
		return nil, nil, err
	case !info.Mode().IsRegular():
		return nil, nil, fmt.Errorf("%s is not a regular file; give --quota-file a path such as quotas.yaml", e.QuotaFile)
	}
	if file, err = os.ReadFile(e.QuotaFile); err != nil {
		return nil, nil, err
	}
	if tenants, err = e.format.Tenants(file); err != nil {
		return nil, nil, fmt.Errorf("%s is left as it is: %w; move it away, or give another --quota-file", e.QuotaFile, err)
	}
	return file, tenants, nil
}

// apply skips a file without objects, which kubectl refuses. What comes from the chain reaches the command only
// through its environment.
func (e *enforcer) apply(ctx context.Context) error {
	if e.applied || e.empty || e.OnChange == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", e.OnChange)
	cmd.Env = append(os.Environ(),
		"FAIRSHARE_QUOTA_FILE="+e.QuotaFile, "FAIRSHARE_POOL="+e.Pool.Name, fmt.Sprint("FAIRSHARE_ROUND=", e.written.Number))
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = e.Output, e.Output, time.Second
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("the --on-change command: %w", err)
	}
	e.applied = true
	e.Log.Info("ran the --on-change command")
	return nil
}
