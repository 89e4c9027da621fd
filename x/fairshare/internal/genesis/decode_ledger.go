package genesis

import (
	"errors"
	"fmt"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (d *poolDecoder) sheets(given []types.GenesisSheet) ([]state.Sheet, error) {
	sheets := make([]state.Sheet, len(given))
	for i := range given {
		var err error
		if sheets[i], err = d.sheet(given[i]); err == nil && i > 0 && sheets[i].Last <= sheets[i-1].Last {
			err = errors.New("it is out of order")
		}
		if err != nil {
			return nil, fmt.Errorf("sheet of %s: %w", given[i].Day.Format(time.DateOnly), err)
		}
	}
	return sheets, nil
}

func (d *poolDecoder) sheet(given types.GenesisSheet) (sheet state.Sheet, err error) {
	sheet = state.Sheet{Last: state.DayOf(given.Day), Days: given.Days}
	if !sheet.Last.Start().Equal(given.Day) || given.Days == 0 || len(given.Lines) == 0 {
		return sheet, errors.New("it needs a day that starts at midnight in UTC, a number of days, and lines")
	}
	sheet.Lines, err = decodeSet("line", given.Lines, d.line,
		func(a, b state.Line) int { return a.Compare(&b) },
		func(l state.Line) string { return fmt.Sprintf("the line of %s %s", sdk.AccAddress(l.Account), l.Name) })
	return sheet, err
}

func (d *poolDecoder) line(given types.GenesisLine) (line state.Line, err error) {
	line = state.Line{Offer: given.Offer, Name: given.Name, Amount: state.Tokens{Int: given.Amount}}
	if line.Account, err = d.optionalAccount(given.Address); err != nil {
		return line, err
	}
	line.Leased, err = state.ParseWide(d.Pool, given.Leased)
	return line, errors.Join(err, checkOptionalName(given.Name), checkTotal("amount", sdk.Coin{Denom: d.Denom, Amount: given.Amount}))
}

type departure struct {
	account sdk.AccAddress
	types.Departure
}

// decodeDepartures takes them whether or not their pools are still there.
func (d *decoder) decodeDepartures(list []types.Departure) error {
	seen := map[types.Departure]bool{}
	for i, given := range list {
		ref, err := d.addresses.ParseRef(given.Pool, "address", given.Address, given.Name)
		if err = errors.Join(err, checkDeparture(given)); err != nil {
			return fmt.Errorf("departure %d: %w", i+1, err)
		}
		given.Address = d.addresses.Text(ref.Account)
		name := types.Departure{Pool: given.Pool, Address: given.Address, Name: given.Name, Offer: given.Offer}
		if seen[name] {
			return fmt.Errorf("the departure of %s of %s is listed twice", given.Name, given.Address)
		}
		seen[name] = true
		d.departures = append(d.departures, departure{ref.Account, given})
	}
	return nil
}

func checkDeparture(d types.Departure) error {
	if _, known := types.Removal_name[int32(d.Reason)]; !known || d.Reason == types.REMOVAL_UNSPECIFIED {
		return fmt.Errorf("unknown reason %d", d.Reason)
	}
	if d.Offer != (d.Deposit == nil) {
		return errors.New("a bid has a deposit, and an offer has none")
	}
	if d.Deposit != nil {
		if err := checkTotal("deposit", *d.Deposit); err != nil {
			return err
		}
	}
	return errors.Join(types.ValidatePoolName(d.Pool), checkTotal("bond", d.Bond))
}
