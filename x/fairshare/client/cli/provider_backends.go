package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/leasefile"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/quota"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/slurm"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// backendFlags choose the agent's back ends.
type backendFlags struct {
	quotaFile, leasesFile, onChange string
	names                           map[string]string
	zero                            []string

	slurm   bool
	cluster slurm.Config
}

func (b *backendFlags) register(f *pflag.FlagSet) {
	f.StringVar(&b.quotaFile, "quota-file", "", "YAML file to keep Kubernetes namespaces and quotas in")
	f.StringToStringVar(&b.names, "resource-names", nil, "Kubernetes' names for the pool's resources, such as gpu=amd.com/gpu; none leaves one out")
	f.StringSliceVar(&b.zero, "zero-resources", nil, "More Kubernetes resources that get a quota of 0 unless the pool sells them, as the usual names of GPUs do")
	f.StringVar(&b.leasesFile, "leases-file", "", "JSON file to keep the leases in")
	f.StringVar(&b.onChange, "on-change", "", "Shell command to run at the start and after each change of a file, until it succeeds")

	f.BoolVar(&b.slurm, "slurm", false, "Keep a Slurm account for each tenant, with limits equal to its leases")
	f.StringVar(&b.cluster.UsersFile, "slurm-users", "", `YAML file of each tenant's Unix users, with lines such as "alice: [ann, ben]"`)
	f.StringVar(&b.cluster.Parent, "slurm-parent", "", "Slurm account to keep the tenants' accounts under (default fs-POOL)")
	f.StringToStringVar(&b.cluster.TRES, "slurm-tres", nil, "Slurm's names for the pool's resources, such as fpga=gres/fpga; none leaves one out")
	f.DurationVar(&b.cluster.Grace, "slurm-grace", 5*time.Minute, "How long a job may stay over a lowered limit before it is requeued")
	f.BoolVar(&b.cluster.Cancel, "slurm-cancel", false, "Cancel a job that is over a limit and cannot be requeued")
}

func (b *backendFlags) keepsFiles() bool { return b.quotaFile != "" || b.leasesFile != "" }

func (b *backendFlags) checkBackends(s *command.Run) error {
	for _, flag := range []string{"slurm-users", "slurm-parent", "slurm-tres", "slurm-grace", "slurm-cancel", "demand-hold"} {
		if s.Changed(flag) && !b.slurm {
			return fmt.Errorf("--%s has no effect without --slurm", flag)
		}
	}
	switch {
	case b.onChange != "" && !b.keepsFiles():
		return errors.New("--on-change runs when a file changes; name one with --quota-file or --leases-file")
	case b.keepsFiles() && filepath.Clean(b.quotaFile) == filepath.Clean(b.leasesFile):
		return errors.New("--quota-file and --leases-file name the same file")
	case b.slurm && b.cluster.UsersFile == "":
		return errors.New(`--slurm needs --slurm-users, a file with a line for each tenant such as "alice: [ann, ben]"`)
	case b.cluster.Grace < 0:
		return errors.New("--slurm-grace must be at least 0")
	}
	return nil
}

func (b *backendFlags) backends(s *command.Run, env agent.Env, pool types.Pool, account string) ([]agent.Backend, agent.Queue, error) {
	var backends []agent.Backend
	if b.keepsFiles() {
		files, err := b.files(s, env, pool, account)
		if err != nil {
			return nil, nil, err
		}
		backends = append(backends, files)
	}
	if !b.slurm {
		return backends, nil, nil
	}
	config := b.cluster
	config.Parent, config.Resolve = cmp.Or(config.Parent, "fs-"+pool.Name), s.Address
	cluster, err := slurm.New(env, pool, config)
	if err != nil {
		return nil, nil, err
	}
	more, err := cluster.Backends()
	return append(backends, more...), &slurm.Queue{Cluster: cluster}, err
}

func (b *backendFlags) files(s *command.Run, env agent.Env, pool types.Pool, account string) (*agent.Files, error) {
	files := &agent.Files{Env: env, OnChange: b.onChange, Output: s.Cmd.ErrOrStderr()}
	if b.quotaFile != "" {
		format, err := quota.NewFormat(pool, account, b.names, b.zero)
		if err != nil {
			return nil, err
		}
		files.Files = append(files.Files, &agent.File{
			Path: b.quotaFile, Format: format, Holds: "quotas", Flag: "--quota-file", Variable: "FAIRSHARE_QUOTA_FILE",
		})
	}
	if b.leasesFile != "" {
		files.Files = append(files.Files, &agent.File{
			Path: b.leasesFile, Format: leasefile.Format{Pool: pool, Provider: account},
			Holds: "leases", Flag: "--leases-file", Variable: "FAIRSHARE_LEASES_FILE",
		})
	}
	return files, files.Check()
}
