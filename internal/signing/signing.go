// Package signing signs transactions with a bare private key, for local chains and tests.
package signing

import (
	"context"

	"github.com/cosmos/cosmos-sdk/client"
	clienttx "github.com/cosmos/cosmos-sdk/client/tx"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txsigning "github.com/cosmos/cosmos-sdk/types/tx/signing"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
)

// Signer is a key and the position of its account on a chain.
type Signer struct {
	Key           cryptotypes.PrivKey
	ChainID       string
	AccountNumber uint64
	Sequence      uint64
}

// Sign makes s the only signer of the transaction in builder.
func (s Signer) Sign(config client.TxConfig, builder client.TxBuilder, mode txsigning.SignMode) error {
	// The signed bytes include the signer's key and mode, so a blank signature goes in first.
	public := s.Key.PubKey()
	err := builder.SetSignatures(txsigning.SignatureV2{
		PubKey:   public,
		Data:     &txsigning.SingleSignatureData{SignMode: mode},
		Sequence: s.Sequence,
	})
	if err != nil {
		return err
	}
	signature, err := clienttx.SignWithPrivKey(context.Background(), mode, authsigning.SignerData{
		Address:       sdk.AccAddress(public.Address()).String(),
		ChainID:       s.ChainID,
		AccountNumber: s.AccountNumber,
		Sequence:      s.Sequence,
		PubKey:        public,
	}, builder, s.Key, config, s.Sequence)
	if err != nil {
		return err
	}
	return builder.SetSignatures(signature)
}
