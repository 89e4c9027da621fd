package types

import (
	"slices"
	"strings"
)

const maxEndpointLength = 256

// ValidateOffer checks an offer's capacity and endpoint against the pool.
func (p Pool) ValidateOffer(capacity []Amount, endpoint string) error {
	vector, err := p.Vector(capacity)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(vector, positive) {
		return ErrInvalidOffer.Wrap("it offers nothing; give an amount of at least one resource")
	}
	for _, a := range capacity {
		if a.Amount > MaxOfferAmount {
			return ErrInvalidOffer.Wrapf("%s is %d stored units and one offer holds at most %d; split the offer",
				a.Resource, a.Amount, uint64(MaxOfferAmount))
		}
	}
	if len(endpoint) > maxEndpointLength {
		return ErrInvalidOffer.Wrapf("the endpoint has %d bytes; give at most %d", len(endpoint), maxEndpointLength)
	}
	if strings.ContainsFunc(endpoint, func(c rune) bool { return c <= ' ' || c > '~' }) {
		return ErrInvalidOffer.Wrapf("endpoint %+q: use printable ASCII without spaces, and percent-encode the rest", endpoint)
	}
	return p.validateOfferedDevices(vector)
}

// ValidateFloor checks an offer's least prices against the pool.
func (p Pool) ValidateFloor(floor []Price) error { return p.validatePrices("floor", floor) }

func positive(amount uint64) bool { return amount > 0 }
