package localnet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	demoPool         = "demo"
	demoRoundTimeout = time.Minute
	demoWidth        = 120

	createDemoPool = "create-pool demo --resources cpu:3,memory,gpu:3 --devices gpu --labels model --pricing second-price --reserve cpu=1 --denom uweight --round 2s --from provider"
)

// demoMarket is two models of GPU server, wanted by a training gang that spans two machines, notebooks that share
// cards, inference that runs on any GPU, and batch work that needs none. Sending it again updates the same offers
// and bids.
var demoMarket = []string{
	"offer demo h100-1 cpu=64,memory=512Gi,gpu=8 --labels model=h100 --from provider",
	"offer demo h100-2 cpu=64,memory=512Gi,gpu=8 --labels model=h100 --from provider",
	"offer demo t4-1 cpu=64,memory=256Gi,gpu=4 --labels model=t4 --from provider",
	"bid demo train cpu=8,memory=64Gi,gpu=2 --selector model=h100 --min-tasks 5 --weight 600uweight --deposit 60000000uweight --from alice",
	"bid demo notebook cpu=2,memory=8Gi,gpu=0.25 --selector model=t4 --max-tasks 8 --weight 200uweight --deposit 20000000uweight --from alice",
	"bid demo serve cpu=4,memory=16Gi,gpu=1 --weight 400uweight --deposit 40000000uweight --from bob",
	"bid demo etl cpu=8,memory=24Gi --weight 100uweight --deposit 10000000uweight --from bob",
}

// showDemo sends the market with the commands that a user would type, and prints the first round that has all of it.
func (r *run) showDemo(ctx context.Context, node Node) error {
	queries := types.NewQueryClient(r.encoding.ClientContext().WithClient(node.Comet))
	round := func() (uint64, error) {
		reply, err := queries.Pool(ctx, &types.QueryPoolRequest{Pool: demoPool})
		if err != nil {
			return 0, err
		}
		return reply.Pool.Round, nil
	}
	lines := demoMarket
	if _, err := round(); err != nil {
		lines = append([]string{createDemoPool}, lines...)
	}

	fmt.Fprintln(r.out)
	for _, line := range lines {
		fmt.Fprintln(r.out, folded("$ fairshared tx fairshare "+line))
		if err := r.call(ctx, io.Discard, "tx fairshare "+line+" --yes"); err != nil {
			return r.spoiled(err)
		}
	}
	before, err := round()
	if err != nil {
		return err
	}
	waiting, cancel := context.WithTimeout(ctx, demoRoundTimeout)
	defer cancel()
	err = Poll(waiting, func() error {
		if now, err := round(); err != nil || now > before {
			return err
		}
		return errors.New("the pool cleared no round")
	})
	if err != nil {
		return r.spoiled(err)
	}

	const query = "query fairshare allocations " + demoPool
	fmt.Fprintln(r.out, "\n$ fairshared", query, " # addresses are shortened here")
	var table strings.Builder
	if err := r.call(ctx, &table, query); err != nil {
		return err
	}
	_, err = io.WriteString(r.out, shortened(table.String()))
	return err
}

// folded breaks a command before the flags that would pass demoWidth, so that a shell still reads it as one.
func folded(command string) string {
	const joint = " \\\n   "
	parts := strings.Split(command, " --")
	text, width := parts[0], len(parts[0])
	for _, flag := range parts[1:] {
		if flag = " --" + flag; width+len(flag)+len(` \`) > demoWidth {
			text, width = text+joint, len("   ")
		}
		text, width = text+flag, width+len(flag)
	}
	return text
}

// firstColumn matches the 43 columns of a key's address, or of the heading above one.
var firstColumn = regexp.MustCompile(`(?m)^OWNER {38}|^\w{43}\b`)

// shortened cuts the addresses at the start of a table's rows, and keeps its columns aligned.
func shortened(table string) string {
	return firstColumn.ReplaceAllStringFunc(table, func(cell string) string {
		if strings.HasPrefix(cell, "OWNER") {
			return cell[:10]
		}
		return cell[:9] + "…"
	})
}

func (r *run) spoiled(err error) error {
	return fmt.Errorf("%w\nIf the pool %s was changed, leave the demo out, or delete %s to start again", err, demoPool, r.home)
}

func (r *run) call(ctx context.Context, out io.Writer, line string) error {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, r.binary, append(strings.Fields(line), "--home", r.home)...)
	cmd.Stdout, cmd.Stderr, cmd.Env = out, &complaint, CleanEnvironment()
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w: %s", line, err, bytes.TrimSpace(complaint.Bytes()))
	}
	return nil
}
