package state

import (
	"math/big"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"
)

func TestTokensRoundTrip(t *testing.T) {
	for bits := range uint(math.MaxBitLen) {
		power := math.NewIntFromBigInt(new(big.Int).Lsh(big.NewInt(1), bits))
		for _, amount := range []math.Int{power.SubRaw(1), power} {
			data, err := Tokens{amount}.Marshal()
			require.NoError(t, err)
			require.Equal(t, amount.BigInt().Bytes(), data)

			var decoded Tokens
			require.NoError(t, decoded.Unmarshal(data))
			require.Equal(t, amount.String(), decoded.String())
		}
	}
}

func TestTokensRefuseWhatTheyCannotHold(t *testing.T) {
	_, err := Tokens{math.NewInt(-1)}.Marshal()
	require.ErrorContains(t, err, "cannot store -1")
	require.ErrorContains(t, new(Tokens).Unmarshal(make([]byte, 33)), "too large")
}
