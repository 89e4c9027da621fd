// Package simfile reads and writes the simulator's files: a round of a pool,
// with a name for everything that the round knows only by index.
package simfile

import (
	"math/big"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Problem is a round and its names. No list of names holds one twice.
type Problem struct {
	Round     market.Round
	Resources []string // by index in Round.Resources
	Offers    []string // by index in Round.Offers
	Claims    []string // by index in Round.Bids
	Members   []string // by index in Round.Members
	Groups    []string // by index in Round.Groups
	Owners    []string // in an auction, by Bid.Owner less 1
	// LabelKeys are the pool's, and Kinds has the labels of each Machine.Kind, ascending by key.
	LabelKeys []string
	Kinds     [][]types.Label
	// Selectors is nil, or has an entry for each claim, of which Bid.Excluded is the outcome.
	Selectors [][]types.Requirement
	// Turn and HalfLife are set in a pool with history. Only their ratio matters.
	Turn, HalfLife time.Duration
	// Lost counts the running tasks that Round leaves out, as their claim or offer is gone.
	Lost big.Int
}

// Resource returns the units of the resource at index r.
func (p *Problem) Resource(r int) quantity.Resource {
	return quantity.Resource{Name: p.Resources[r], Decimals: p.Round.Resources[r].Decimals}
}

// Placed reports whether tasks are placed on offers, and not just counted against one capacity.
func (p *Problem) Placed() bool { return p.Round.Capacity == nil }
