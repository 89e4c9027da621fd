package view

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Rounds returns an empty list of the pool's rounds, with the use of each resource. AddRound fills it.
func Rounds(pool types.Pool) *table.Table {
	header := []string{"ROUND", "HEIGHT", "TIME", "OFFERS", "BIDS", "TASKS", "CHARGED"}
	return table.New(append(append(header, resourceHeadings(pool)...), "PRICES")...)
}

// AddRound adds a row to the table that Rounds made.
func AddRound(t *table.Table, pool types.Pool, r types.Round) {
	row := []string{
		number(r.Number), strconv.FormatInt(r.Height, 10), Time(&r.Time), number(r.Offers), number(r.Bids), r.Tasks.String(), r.Charged.String(),
	}
	var prices []string
	for _, use := range r.Resources {
		row = append(row, PercentUsed(use.Used, use.Capacity))
		if use.Price.IsPositive() {
			prices = append(prices, use.Resource+"="+Price(pool, use.Resource, use.Price))
		}
	}
	t.Row(append(row, strings.TrimSpace(strings.Join(prices, ",")+Choose(r.Incomplete, " (incomplete)", "")))...)
}

// Round shows one round and its resources, in the whole pool and on each kind.
func Round(roster Roster, r types.Round) []*table.Table {
	t := table.New()
	t.Row("Round", number(r.Number)+Choose(r.Incomplete, " (incomplete: it reached its bound on work)", ""))
	t.Row("Cleared", fmt.Sprintf("%s, at height %d", Time(&r.Time), r.Height))
	t.Row("Offers", number(r.Offers))
	t.Row("Bids", number(r.Bids))
	t.Row("Tasks", r.Tasks.String())
	t.Row("Charged", r.Charged.String())
	if roster.Pool.IsAuction() {
		t.Row("Pricing", Pricing(r.Pricing))
	}
	differ := len(r.Kinds) > 0
	uses := table.New("RESOURCE", "CAPACITY", "USED", "USE", "CONTESTED", Choose(differ, "LOWEST PRICE", "PRICE"), "SET BY").Optional("SET BY")
	for _, use := range r.Resources {
		if differ {
			use.Clearing = nil // the kinds say who set their prices
		}
		uses.Row(useCells(roster, use)...)
	}
	if !differ {
		return []*table.Table{t, uses}
	}
	kinds := table.New("KIND", "OFFERS", "RESOURCE", "CAPACITY", "USED", "USE", "CONTESTED", "PRICE", "SET BY").Optional("SET BY")
	for _, kind := range r.Kinds {
		for _, use := range kind.Resources {
			if use.Capacity > 0 {
				kinds.Row(append([]string{Kind(kind.Labels), number(kind.Offers)}, useCells(roster, use)...)...)
			}
		}
	}
	return []*table.Table{t, uses, kinds}
}

func useCells(roster Roster, use types.ResourceUse) []string {
	resource, setBy := Resource(roster.Pool, use.Resource), ""
	if use.Clearing != nil && use.Clearing.Price.Equal(use.Price) { // or else the reserve price holds
		setBy = roster.Rival(use.Clearing.SetBy)
	}
	return []string{
		use.Resource, resource.Human(use.Capacity), resource.Human(use.Used), PercentUsed(use.Used, use.Capacity),
		Choose(use.Contested, "yes", "no"), Price(roster.Pool, use.Resource, use.Price), setBy,
	}
}

// PercentUsed rounds down, so that 100% means full.
func PercentUsed(used, capacity uint64) string {
	if capacity == 0 {
		return ""
	}
	part := new(big.Int).SetUint64(used)
	return part.Quo(part.Mul(part, big.NewInt(100)), new(big.Int).SetUint64(capacity)).String() + "%"
}
