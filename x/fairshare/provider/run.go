package provider

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const defaultListen = "127.0.0.1:26670"

// options are the flags of "provider run".
type options struct {
	backends                                   []agent.Backend
	account, expires, offers, stateDir, listen string
	mapping                                    *listfile.Mapping
	maxBlockAge, demandHold                    time.Duration
	once, preview                              bool
}

func runCommand(backends []agent.Backend) *cobra.Command {
	o := options{backends: backends}
	cmd := command.New(command.Help{
		Use:   "run POOL",
		Short: "Renew your offers, and enforce your leases on Slurm, Kubernetes or anything else",
		Long: `With --from, it renews each of your offers that has an expiry, once less than half of --expires is left.

With --slurm, it keeps a Slurm account for each tenant with limits equal to its leases, and requeues the jobs that are
over them. Where a tenant has granted set-demand to the key of --from, it keeps the tenant's bids at what its jobs need.
With --quota-file, it keeps a Namespace, a LimitRange and a ResourceQuota for each tenant in a file. With --leases-file,
it keeps the leases in a file as JSON.

While the chain or Slurm is down, or the node lags, it changes nothing and waits. It runs until Ctrl-C or the pool's end.`,
		Examples: []string{
			"provider run lab --from provider --slurm --slurm-users users.yaml --preview",
			`provider run lab --from provider --quota-file quotas.yaml --on-change 'kubectl apply -f "$FAIRSHARE_QUOTA_FILE"'`,
			"provider run lab --provider provider --leases-file leases.json --once",
		},
	}, command.TxContext, func(r *command.Run, args []string) error {
		defer r.UntilSignal()()
		daemon, err := o.agent(r, args[0])
		if err != nil {
			return err
		}
		if err := o.serve(r, daemon); err != nil {
			return err
		}
		return daemon.Run(r.Ctx)
	})
	flags.AddTxFlagsToCmd(cmd)
	f := cmd.Flags()
	f.StringVar(&o.expires, "expires", "1h", "How far ahead a renewal sets an offer's expiry")
	f.StringVar(&o.account, "provider", "", "Whose offers and leases, if not those of --from, which then renews them through an authz grant")
	f.StringVar(&o.offers, "offers", "", "File of offers, as for load-offers; those of them that expire are placed again")
	f.StringVar(&o.stateDir, "state-dir", "", "Folder for what the agent remembers across restarts (default: under the home's folder provider)")
	f.StringVar(&o.listen, "listen", defaultListen, `Where to serve /healthz and /metrics: HOST:PORT, a port on loopback, or "off"`)
	f.DurationVar(&o.maxBlockAge, "max-block-age", 2*time.Minute, "Take the chain as down when the node's last block is older than this")
	f.DurationVar(&o.demandHold, "demand-hold", 30*time.Second, "How long a tenant's jobs must need less before its bid's demand is lowered")
	f.BoolVar(&o.once, "once", false, "Do what is due now, and stop")
	f.BoolVar(&o.preview, "preview", false, "Print what is due now, and change nothing")
	o.mapping = listfile.AddFlags(f)
	for _, backend := range o.backends {
		backend.AddFlags(f)
	}
	return cmd
}

// agent checks the flags. It asks nothing of the node, which may be down.
func (o *options) agent(r *command.Run, pool string) (daemon *agent.Agent, err error) {
	daemon = &agent.Agent{
		Client: r.Client, Pool: pool, MaxBlockAge: o.maxBlockAge, DemandHold: o.demandHold, Once: o.once || o.preview,
		Resolve: r.Address, Log: logger(r), Monitor: agent.NewMonitor(), Stderr: r.Cmd.ErrOrStderr(),
	}
	if daemon.Term, err = terms.Duration(o.expires); err != nil {
		return daemon, fmt.Errorf("--expires: %w", err)
	}
	if daemon.Provider, err = r.Address(cmp.Or(o.account, r.Signer())); err != nil {
		return daemon, err
	}
	var refusal error
	for _, backend := range o.backends {
		chosen, err := backend.Check(r.Cmd.Flags())
		if refusal = cmp.Or(refusal, err); chosen {
			daemon.Backends = append(daemon.Backends, backend)
		}
	}
	if err := cmp.Or(types.ValidatePoolName(pool), o.check(r, daemon), refusal); err != nil {
		return daemon, err
	}
	if r.Signer() != "" {
		sender, err := send.New(r.Client, r.Cmd.Flags())
		if err != nil {
			return daemon, err
		}
		daemon.Sender = &sender
	}
	if o.offers != "" {
		daemon.Offers = func(pool types.Pool) ([]listfile.Offer, error) {
			return r.Files(pool, *o.mapping).Offers(o.offers)
		}
	}
	return daemon, o.openState(r, daemon)
}

func (o *options) check(r *command.Run, daemon *agent.Agent) error {
	switch signs := r.Signer() != ""; {
	case r.Client.GenerateOnly || r.Client.Offline || r.Client.Simulate || r.Client.IsAux:
		return errors.New("this command works only against a node; to change nothing, pass --preview, or to send nothing, --provider in place of --from")
	case daemon.Provider == "":
		return errors.New("no provider named; pass --from with your key, or --provider to enforce leases without one")
	case !signs && len(daemon.Backends) == 0:
		return errors.New("nothing to do without a key; pass --slurm, --quota-file or --leases-file")
	case !signs && o.offers != "":
		return errors.New("--offers needs a key to place them with; pass --from")
	case o.offers == "-":
		return errors.New("--offers is read again whenever an offer has expired, so it has to be a file")
	case o.maxBlockAge <= 0 || o.demandHold < 0:
		return errors.New("--max-block-age must be more than 0, and --demand-hold at least 0")
	}
	return nil
}

// openState goes on without a memory if the default folder cannot be written, as in a container with a read-only home.
func (o *options) openState(r *command.Run, daemon *agent.Agent) error {
	daemon.State.Folder = cmp.Or(o.stateDir, filepath.Join(r.Client.HomeDir, "provider", daemon.Pool+"-"+daemon.Provider))
	if o.preview {
		daemon.Preview, daemon.State.ReadOnly = r.Cmd.OutOrStdout(), true
		return nil
	}
	err := daemon.State.Create()
	if err != nil && o.stateDir != "" {
		return fmt.Errorf("--state-dir: %w", err)
	}
	if daemon.State.ReadOnly = err != nil; err != nil {
		daemon.Log.Warn("after a restart, the agent will not know which blocks it has seen; pass --state-dir", "error", err)
	}
	return nil
}

// serve goes on without the default port if it is taken, as by the agent of another pool.
func (o *options) serve(r *command.Run, daemon *agent.Agent) error {
	if o.listen == "off" || daemon.Once {
		return nil
	}
	address := o.listen
	if port := strings.TrimPrefix(address, ":"); !strings.Contains(port, ":") {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	listening, err := daemon.Monitor.Serve(r.Ctx, address)
	switch {
	case err == nil:
		daemon.Log.Info("serving /healthz and /metrics", "address", listening)
	case r.Changed("listen"):
		return fmt.Errorf("--listen: %w", err)
	default:
		daemon.Log.Warn("health and metrics are not served; give --listen another port", "error", err)
	}
	return nil
}

func logger(r *command.Run) *slog.Logger {
	if r.WantsJSON() {
		return slog.New(slog.NewJSONHandler(r.Cmd.ErrOrStderr(), nil))
	}
	return slog.New(slog.NewTextHandler(r.Cmd.ErrOrStderr(), nil))
}
