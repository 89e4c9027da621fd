package cli

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/provider"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/terms"
)

// ProviderCommand returns "provider", to go at the top of a binary.
func ProviderCommand() *cobra.Command {
	return group("provider", "Keep a provider's offers alive, and its cluster in step with its leases", providerRunCommand())
}

func providerRunCommand() *cobra.Command {
	var (
		agent            provider.Agent
		account, expires string
		once             bool
	)
	cmd := newCommand(help{
		use:   "run POOL",
		short: "Renew your offers, and write your leases as Kubernetes quotas",
		long: `With --from, it renews each of your offers that has an expiry, once less than half of --expires is left. With
--quota-file, it keeps in that file a Namespace and a ResourceQuota for each tenant, and replaces the file in one
step when a round changes them. A tenant whose leases ended stays in the file, with a quota of zero. It waits for a
node that stops, and runs until Ctrl-C or the pool's end.`,
		examples: []string{
			`provider run lab --from provider --quota-file quotas.yaml --on-change 'kubectl apply -f "$FAIRSHARE_QUOTA_FILE"'`,
			"provider run lab --provider provider --quota-file quotas.yaml --once",
		},
	}, txContext, func(s *session, args []string) (err error) {
		defer s.untilSignal()()
		agent.Client, agent.Log, agent.Output = s.client, s.logger(), s.cmd.ErrOrStderr()
		if agent.Term, err = terms.Duration(expires); err != nil {
			return fmt.Errorf("--expires: %w", err)
		}
		if agent.Pool, agent.Provider, err = s.poolAndAccount(args[0], cmp.Or(account, s.signer())); err != nil {
			return err
		}
		switch signs := s.signer() != ""; {
		case s.client.GenerateOnly || s.client.Offline || s.client.Simulate || s.client.IsAux:
			return errors.New("this command works only against a node; to write quotas and send nothing, pass --provider in place of --from")
		case agent.Provider == "":
			return errors.New("no provider named; pass --from with your key, or --provider to write quotas without one")
		case agent.QuotaFile == "" && (!signs || agent.OnChange != ""):
			return errors.New("no file to write the quotas to; name one with --quota-file")
		case signs:
			sender, err := send.New(s.client, s.cmd.Flags())
			if err != nil {
				return err
			}
			agent.Sender = &sender
		}
		return agent.Run(s.ctx, once)
	})
	flags.AddTxFlagsToCmd(cmd)
	f := cmd.Flags()
	f.StringVar(&expires, "expires", "1h", "How far ahead a renewal sets an offer's expiry")
	f.StringVar(&account, "provider", "", "Whose offers and leases, if not those of --from, which then renews them through an authz grant")
	f.StringVar(&agent.QuotaFile, "quota-file", "", "YAML file to keep the namespaces and quotas in")
	f.StringVar(&agent.OnChange, "on-change", "", "Shell command to run at the start and after each change, until it succeeds")
	f.StringToStringVar(&agent.Names, "resource-names", nil, "Kubernetes' names for the pool's resources, such as gpu=amd.com/gpu; none leaves one out")
	f.BoolVar(&once, "once", false, "Do what is due now, and stop")
	return cmd
}

func (s *session) logger() *slog.Logger {
	if s.wantsJSON() {
		return slog.New(slog.NewJSONHandler(s.cmd.ErrOrStderr(), nil))
	}
	return slog.New(slog.NewTextHandler(s.cmd.ErrOrStderr(), nil))
}
