package sim

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
)

const maxRuns = 1_000_000

func paperCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paper",
		Short: "Rerun the tables of the paper on Precomputed DRF",
		Long: `Rerun the experiments of S. Metin, "Precomputed Dominant Resource Fairness" (2025), and print our
figures beside the paper's. Each run has 1,000 users of equal weight, with uniform demands and capacities.
The same seed gives the same figures on any machine.`,
		Example: `  fairshared sim paper
  fairshared sim paper --runs 20 --seed 7 --svg scatter.svg`,
		Args: cobra.NoArgs,
	}
	output := addOutputFlag(cmd)
	seed := cmd.Flags().Uint64("seed", 1, "Seed of the random problems")
	runs := cmd.Flags().Uint64("runs", 1000, "Runs for each row")
	svg := cmd.Flags().String("svg", "", "Write a scatter plot of DRF against PDRF, for each row's first run, to this file")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *runs == 0 || *runs > maxRuns {
			return fmt.Errorf("--runs is %d; give 1 to %d", *runs, maxRuns)
		}
		if err := checkSVG(*svg); err != nil {
			return err
		}
		p := paper{Seed: *seed, Runs: *runs, Users: paperUsers}
		bar := newProgressBar(cmd.ErrOrStderr(), len(settings())*int(*runs))
		for _, s := range settings() {
			// A progress bar that cannot be drawn is no reason to stop.
			row, err := s.rerun(cmd.Context(), *seed, *runs, func() { _ = bar.Add(1) })
			if err != nil {
				return err
			}
			p.Rows = append(p.Rows, row)
		}
		if err := output.print(cmd.OutOrStdout(), p); err != nil || *svg == "" {
			return err
		}
		return os.WriteFile(*svg, plot(p.Rows), 0o644)
	}
	return cmd
}

// newProgressBar draws on a terminal only, so that logs stay clean.
func newProgressBar(w io.Writer, runs int) *progressbar.ProgressBar {
	file, isFile := w.(*os.File)
	return progressbar.NewOptions(runs,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetVisibility(isFile && term.IsTerminal(int(file.Fd()))),
		progressbar.OptionSetDescription("runs"),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())
}

// A paper is the paper's tables, rerun.
type paper struct {
	Seed  uint64   `json:"seed,string"`
	Runs  uint64   `json:"runs"`
	Users int      `json:"users"`
	Rows  []*rerun `json:"rows"`
}

func (p paper) tables() []*table.Table {
	figures := table.New("RESOURCES", "DEMANDS", "CAPACITIES", "PDRF PRINTED", "PDRF OURS", "HEURISTIC PRINTED", "HEURISTIC OURS", "EXACT DRF")
	var worstUnder, worstOver uint64
	for _, r := range p.Rows {
		figures.Row(strconv.Itoa(r.Resources), r.Demands.String(), r.Capacities.String(),
			r.PrintedPDRF.String(), r.PDRF.String(), r.PrintedHeuristic.String(), r.Heuristic.String(), r.Exact.String())
		worstUnder, worstOver = max(worstUnder, r.PDRF.WorstUnder), max(worstOver, r.PDRF.WorstOver)
	}
	key := table.New()
	key.Row("Under/over", fmt.Sprintf("users of %d with fewer/more tasks than under paper-drf; runs: %d, seed: %d", p.Users, p.Runs, p.Seed))
	key.Row("Worst PDRF", fmt.Sprintf("%d under and %d over, in tasks of one user; the paper reports 1 and 610", worstUnder, worstOver))
	key.Row("Exact DRF", "policy drf: over only where it goes on after paper-drf halts at a task that does not fit")
	key.Row("Capacities", "the paper's captions give both ranges for two resources, so both are run")
	return []*table.Table{figures, key}
}

func (d deviation) String() string { return mean(d.Under) + "/" + mean(d.Over) }

// mean has the digits that the paper prints.
func mean(users float64) string {
	switch {
	case users == 0:
		return "0"
	case users < 0.01:
		return "<0.01"
	case users < 1:
		return strconv.FormatFloat(users, 'f', 2, 64)
	default:
		return strconv.FormatFloat(users, 'f', 1, 64)
	}
}
