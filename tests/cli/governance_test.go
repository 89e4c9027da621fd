package cli_test

import (
	"encoding/json"
	"fmt"
	"testing"

	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

func TestGovernanceRunsAPool(t *testing.T) {
	t.Parallel()
	u := start(t)
	gov := authtypes.NewModuleAddress(govtypes.ModuleName).String()
	asGovernance := " --generate-only --from " + gov
	carol := u.freshKey("carol")
	u.tx("create-pool team --resources cpu,gpu --denom uweight --round 1h --weighting assigned --half-life 7d --from provider")
	u.tx("set-group team physics --from provider")
	u.tx("set-member team alice --tenant --from provider")
	u.tx("transfer-pool team " + gov + " --from provider")

	t.Log("it neither pays nor grants")
	for _, line := range []string{
		"offer team n gpu=1", "bid team b gpu=1 --weight 1", "grant bob set-demand", "update-params --max-bids 5 --authority bob",
		"fund-bid team b 5uweight", "load-offers team " + file(t, "offers.csv", "name,gpu\nn,1"),
	} {
		require.Contains(t, u.refused(line+asGovernance), "give --from an account of your own", line)
	}
	require.Contains(t, u.refused("admit team carol --deposit 5uweight"+asGovernance),
		`leave out --deposit, and anyone else can send that with "tx bank send KEY `+carol+` 1000000stake,5uweight"`)
	require.Contains(t, u.tx("admit team carol"+asGovernance).Stderr, `"tx bank send KEY `+carol+` 1000000stake"`)

	t.Log("proposals that were all written before any passed all count")
	var proposals []string
	for _, line := range []string{
		"update-pool team --reserve gpu=10", "update-pool team --policy minmax --turn 4h", "update-pool team --reserve cpu=2 --half-life 3d",
		"update-params --max-bids 20000", "update-params --bid-bond 5stake --offline --account-number 1 --sequence 1",
		"set-member team alice --weight 3 --group physics", "admit team alice --provider --name Alice", "admit team carol",
		"set-group team physics --weight 2", "set-group team physics --limit gpu=4",
	} {
		generated := decode[struct {
			Body struct{ Messages []json.RawMessage }
		}](t, u.tx(line+asGovernance).Stdout)
		require.Len(t, generated.Body.Messages, 1, line)
		proposals = append(proposals, string(generated.Body.Messages[0]))
	}
	for i, message := range proposals {
		u.MustRun("tx", "gov", "submit-proposal", "--from", "alice", "--yes",
			file(t, "proposal.json", `{"messages": [`+message+`], "title": "A change", "summary": "A change", "deposit": "10000000stake"}`))
		u.Send("validator-1", &govv1.MsgVote{ProposalId: uint64(i + 1), Voter: nodetest.Address("validator-1"), Option: govv1.OptionYes})
	}
	u.Await(func() error {
		passed, err := govv1.NewQueryClient(u.Client).Proposals(t.Context(), &govv1.QueryProposalsRequest{ProposalStatus: govv1.StatusPassed})
		if err == nil && len(passed.Proposals) < len(proposals) {
			return fmt.Errorf("%d proposals have passed", len(passed.Proposals))
		}
		return err
	})
	for line, want := range map[string]string{
		"pool team":    "(?s)Policy minmax\n.*Reserve prices gpu=10uweight,cpu=2uweight\n.*Members 2\n.*Turn 4h\nHalf-life 3d\n",
		"params":       "(?s)bid-bond 5stake\n.*max-bids 20000\n",
		"members team": `\(Alice\) yes yes 3 physics`,
		"groups team":  "physics 2 - gpu=4\n",
	} {
		require.Regexp(t, want, squeezed(u.query(line)))
	}
}
