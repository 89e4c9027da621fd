package place

// Lease is a number of one claim's tasks on one offer.
type Lease struct {
	// Offer is the index of the offer.
	Offer int
	Tasks uint64
}
