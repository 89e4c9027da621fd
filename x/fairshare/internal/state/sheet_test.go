package state_test

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
)

func TestFullSheetAddsNewcomersTogether(t *testing.T) {
	var sheet state.Sheet
	for round := range uint32(40) {
		more := state.Sheet{Days: 1}
		for i := range uint32(500) {
			account := binary.BigEndian.AppendUint32(nil, round*500+i)
			more.Lines = append(more.Lines, state.Line{Offer: i >= 400, Account: account, Leased: []uint64{0, 1 << 63}, Amount: tokens(1)})
		}
		sheet = sheet.Plus(more)
	}
	require.Len(t, sheet.Lines, 10_002)
	tenants, offers := sheet.Lines[0], sheet.Lines[8_001]
	require.Equal(t, state.Line{Leased: []uint64{4_000, 0}, Amount: tokens(8_000)}, tenants)
	require.Equal(t, state.Line{Offer: true, Leased: []uint64{1_000, 0}, Amount: tokens(2_000)}, offers)
}
