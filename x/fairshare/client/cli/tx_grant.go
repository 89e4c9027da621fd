package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// An action is a message that an agent's key may be granted. It is named as its command is.
type action struct {
	name, allows string
	msg          sdk.Msg
}

var actions = []action{
	{"set-demand", "set how many tasks your bids want, up to their caps", &types.MsgSetDemand{}},
	{"renew-offer", "set when your offers expire", &types.MsgRenewOffer{}},
	{"offer", "place and change offers in your name, floors included, and lock your tokens in their bonds", &types.MsgPlaceOffer{}},
}

func readActions(list string) ([]action, error) {
	var chosen []action
	for name := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(actions, func(a action) bool { return a.name == strings.TrimSpace(name) })
		if i < 0 {
			return nil, fmt.Errorf(`unknown action %.80q; use set-demand, renew-offer or offer, or "tx authz" for other messages`, name)
		}
		if !slices.Contains(chosen, actions[i]) {
			chosen = append(chosen, actions[i])
		}
	}
	return chosen, nil
}

func grantCommand() *cobra.Command {
	var fund string
	cmd := txCommand(command.Help{
		Use:   "grant AGENT ACTIONS",
		Short: "Let an agent's key send set-demand or renew-offer for you, and nothing else",
		Long: `ACTIONS is a list of set-demand, renew-offer and offer. They are authz grants, and hold in every pool. Your own key
can then stay off the agent's machine. The agent pays its own fees, for which --fund sends it tokens.`,
		Examples: []string{
			"tx fairshare grant agent set-demand --expires 90d --from alice",
			"tx fairshare grant agent renew-offer,offer --fund 1000000stake --from provider",
		},
	}, func(a author, args []string) (d draft, _ error) {
		agent, chosen, err := agentAndActions(a, args)
		if err != nil {
			return d, err
		}
		expiry, err := a.expiry()
		if err != nil {
			return d, err
		}
		d.words = []string{fmt.Sprintf("Let %s do this in every pool, until %s:", withKey(agent, args[0]), cmp.Or(view.Time(expiry), "you revoke it"))}
		for _, action := range chosen {
			msg := &authz.MsgGrant{Granter: a.Signer(), Grantee: agent, Grant: authz.Grant{Expiration: expiry}}
			if err := msg.SetAuthorization(authz.NewGenericAuthorization(sdk.MsgTypeURL(action.msg))); err != nil {
				return d, err
			}
			d.msgs, d.words = append(d.msgs, msg), append(d.words, "  "+action.allows)
		}
		if fund == "" {
			return d, nil
		}
		coin, err := terms.Coin("--fund", fund, sdk.DefaultBondDenom)
		if err != nil || coin.IsZero() {
			return d, err
		}
		d.cost, d.words = sdk.NewCoins(coin), append(d.words, fmt.Sprintf("Send it %s for its fees.", coin))
		d.msgs = append(d.msgs, &banktypes.MsgSend{FromAddress: a.Signer(), ToAddress: agent, Amount: sdk.Coins{coin}})
		return d, nil
	})
	cmd.Flags().StringVar(&fund, "fund", "", "Tokens to send the agent for its fees, such as 1000000stake")
	return takesExpiry(cmd)
}

func revokeCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "revoke AGENT ACTIONS",
		Short:    "Take back what you granted an agent's key",
		Long:     "A demand that the agent has set stays until you set another.",
		Examples: []string{"tx fairshare revoke agent set-demand --from alice"},
	}, func(a author, args []string) (d draft, _ error) {
		agent, chosen, err := agentAndActions(a, args)
		if err != nil {
			return d, err
		}
		d.words = []string{fmt.Sprintf("No longer let %s:", withKey(agent, args[0]))}
		for _, action := range chosen {
			if err := checkGranted(a, agent, action); err != nil {
				return d, err
			}
			d.msgs = append(d.msgs, &authz.MsgRevoke{Granter: a.Signer(), Grantee: agent, MsgTypeUrl: sdk.MsgTypeURL(action.msg)})
			d.words = append(d.words, "  "+action.allows)
		}
		return d, nil
	})
}

// checkGranted stands in for authz's own refusal, which names only a store key.
func checkGranted(a author, agent string, granted action) error {
	if !a.live() {
		return nil
	}
	request := &authz.QueryGrantsRequest{Granter: a.Signer(), Grantee: agent, MsgTypeUrl: sdk.MsgTypeURL(granted.msg)}
	_, err := authz.NewQueryClient(a.node).Grants(a.Ctx, request)
	if err != nil && strings.Contains(err.Error(), authz.ErrNoAuthorizationFound.Error()) {
		return fmt.Errorf(`you have not granted %s to %s; "query authz grants-by-granter" lists your grants`, granted.name, agent)
	}
	return err
}

func agentAndActions(a author, args []string) (string, []action, error) {
	agent, err := a.Address(args[0])
	if err != nil {
		return "", nil, err
	}
	chosen, err := readActions(args[1])
	return agent, chosen, err
}

// principal returns the account that a flag names, or else the signer's.
func (a author) principal(account string) (string, error) {
	return a.Address(cmp.Or(account, a.Signer()))
}

// onBehalf sends a draft through the grant of the account that its messages are from, unless that is the signer.
func (a author) onBehalf(principal string, d draft) draft {
	if principal != a.Signer() {
		d.msgs = []sdk.Msg{new(authz.NewMsgExec(a.Client.FromAddress, d.msgs))}
		d.words = append(d.words, fmt.Sprintf("It belongs to %s, and you act by its grant.", principal))
	}
	return d
}
