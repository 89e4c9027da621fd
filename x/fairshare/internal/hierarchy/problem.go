package hierarchy

import (
	"fmt"
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

const (
	// MaxDepth is the most groups above a member.
	MaxDepth = 4
	// NoLimit stands in a Limit for a resource that is not limited.
	NoLimit = 1<<64 - 1
)

// A Problem is a pool's capacity, per resource, its groups and members, and
// their claims. The limits on sizes, amounts and weights are those of allocate.
type Problem struct {
	Capacity []uint64
	// Nodes lists groups and members in any order. The earlier wins a tie.
	Nodes []Node
	// Claims is ordered oldest first. The caller has checked them against those limits, and that each names a member.
	Claims []Claim
	Policy allocate.Policy
	// History reports that the pool keeps history. Without it Past is ignored.
	History bool
	// Guarantee is the percentage of its part by weight that each member gets first.
	Guarantee uint32
}

// A Node is a member, which may have claims, or a group, which may have nodes.
type Node struct {
	// Parent is 1 plus the index of its group, or 0 under the root.
	Parent int
	Weight uint64
	// Limit, unless nil, is the most that it may hold of each resource, or NoLimit.
	Limit []uint64
	// Past, unless nil, is its decayed use of each resource in earlier turns.
	Past []Past
}

// A Claim asks for copies of one task for a member.
type Claim struct {
	// Node is the index of its member.
	Node int
	Task []uint64
	// Weight ranks it among its member's claims.
	Weight uint64
	// MaxTasks caps the tasks; 0 means no cap.
	MaxTasks uint64
	// MinTasks makes it a gang, which gets its first so many tasks together or none.
	// A gang that is capped below its size gets none.
	MinTasks uint64
}

// Parts returns each node's part of the pool by weight: its weight over that of
// it and its siblings, times its group's part.
func Parts(nodes []Node) ([]*big.Rat, error) {
	if err := validateShape(nodes); err != nil {
		return nil, err
	}
	siblings := make([]uint64, len(nodes)+1)
	for _, n := range nodes {
		siblings[n.Parent] += n.Weight
	}
	parts := make([]*big.Rat, len(nodes))
	for i := range nodes {
		num, den, x := big.NewInt(1), big.NewInt(1), new(big.Int)
		for at := i + 1; at != 0; at = nodes[at-1].Parent {
			num.Mul(num, x.SetUint64(nodes[at-1].Weight))
			den.Mul(den, x.SetUint64(siblings[nodes[at-1].Parent]))
		}
		parts[i] = new(big.Rat).SetFrac(num, den)
	}
	return parts, nil
}

// validate checks all but the claims.
func (p *Problem) validate() error {
	// allocate words the limits that the two packages share.
	if _, err := allocate.Solve(allocate.Problem{Capacity: p.Capacity}, p.Policy); err != nil {
		return err
	}
	if p.Guarantee > 100 {
		return fmt.Errorf("the guarantee is %d%%: give one from 0 to 100", p.Guarantee)
	}
	for i, n := range p.Nodes {
		if n.Limit != nil && len(n.Limit) != len(p.Capacity) {
			return fmt.Errorf("node %d has %d limits for %d resources", i, len(n.Limit), len(p.Capacity))
		}
		if n.Past != nil && len(n.Past) != len(p.Capacity) {
			return fmt.Errorf("node %d has %d pasts for %d resources", i, len(n.Past), len(p.Capacity))
		}
	}
	return validateShape(p.Nodes)
}

// validateShape checks that the nodes form a tree that is not too deep.
func validateShape(nodes []Node) error {
	if len(nodes) > allocate.MaxClaims {
		return fmt.Errorf("there are %d groups and members: the limit is %d", len(nodes), allocate.MaxClaims)
	}
	for i, n := range nodes {
		if n.Parent < 0 || n.Parent > len(nodes) {
			return fmt.Errorf("node %d belongs to group %d, which does not exist", i, n.Parent-1)
		}
		if n.Weight == 0 || n.Weight > allocate.MaxWeight {
			return fmt.Errorf("node %d: weight %d is not between 1 and %d", i, n.Weight, uint64(allocate.MaxWeight))
		}
	}
	for i, n := range nodes {
		for at, above := n.Parent, 0; at != 0; at, above = nodes[at-1].Parent, above+1 {
			if above == MaxDepth {
				return depthError(nodes, i)
			}
		}
	}
	return nil
}

// depthError tells a cycle above a node from a path that is only too long.
func depthError(nodes []Node, node int) error {
	at := node + 1
	for range nodes {
		if at = nodes[at-1].Parent; at == 0 {
			return fmt.Errorf("node %d has more than %d levels of groups above it", node, MaxDepth)
		}
	}
	return fmt.Errorf("node %d belongs to itself through a cycle of groups", at-1)
}
