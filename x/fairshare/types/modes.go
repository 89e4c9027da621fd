package types

// Code asks a pool what it does, and does not compare its weighting, so that a new sort of pool answers each
// question once, here.

// IsAuction reports whether a bid's weight is what it spends, and bids set the pool's prices.
func (p Pool) IsAuction() bool { return p.Weighting != WEIGHTING_ASSIGNED }

// BidsPerResource reports whether a bid names a spend on each resource.
func (p Pool) BidsPerResource() bool { return p.Weighting == WEIGHTING_AUCTION_PER_RESOURCE }

// HasMembers reports whether the pool is shared among members and groups by the weights that its admin gives them.
// Any pool may admit accounts as tenants and providers.
func (p Pool) HasMembers() bool { return p.Weighting == WEIGHTING_ASSIGNED }
