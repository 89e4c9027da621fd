package apptest

import (
	"errors"
	"fmt"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
)

// comet keeps the validators and parameters as CometBFT does, with its own types, and fails where it would stop.
type comet struct {
	params cmttypes.ConsensusParams
	// last signed the last block. A change takes effect after the block that current signs.
	last, current, next *cmttypes.ValidatorSet
}

func newComet(params cmtproto.ConsensusParams, updates []abci.ValidatorUpdate) (comet, error) {
	validators, err := cmttypes.PB2TM.ValidatorUpdates(updates)
	if err != nil {
		return comet{}, err
	}
	set := cmttypes.NewValidatorSet(validators)
	return comet{cmttypes.ConsensusParams{}.Update(&params), &cmttypes.ValidatorSet{}, set, set}, nil
}

// commit has the validators sign the last block, but for those that are absent.
func (c comet) commit(absent []cmttypes.Address) (commit abci.CommitInfo) {
	for _, validator := range c.last.Validators {
		vote := abci.VoteInfo{Validator: cmttypes.TM2PB.Validator(validator), BlockIdFlag: cmtproto.BlockIDFlagCommit}
		if slices.ContainsFunc(absent, func(a cmttypes.Address) bool { return slices.Equal(a, validator.Address) }) {
			vote.BlockIdFlag = cmtproto.BlockIDFlagAbsent
		}
		commit.Votes = append(commit.Votes, vote)
	}
	return commit
}

// checkRoom fails unless a proposer could put these transactions in a block beside the most evidence.
func (c comet) checkRoom(txs [][]byte) error {
	room := c.params.Block.MaxBytes
	if room == -1 {
		room = cmttypes.MaxBlockSizeBytes
	}
	room -= cmttypes.MaxOverheadForBlock + cmttypes.MaxHeaderBytes + cmttypes.MaxCommitBytes(c.current.Size()) + c.params.Evidence.MaxBytes
	if size := cmttypes.ComputeProtoSizeForTxs(cmttypes.ToTxs(txs)); size > room {
		return fmt.Errorf("a block has room for %d bytes of transactions, and these take %d", room, size)
	}
	return nil
}

// after returns the state that follows a block.
func (c comet) after(height int64, block *abci.ResponseFinalizeBlock) (comet, error) {
	changes, err := cmttypes.PB2TM.ValidatorUpdates(block.ValidatorUpdates)
	if err != nil {
		return c, err
	}
	for _, change := range changes {
		if change.VotingPower > 0 && !cmttypes.IsValidPubkeyType(c.params.Validator, change.PubKey.Type()) {
			return c, fmt.Errorf("a validator's key is of type %s, which is not for consensus", change.PubKey.Type())
		}
	}
	next := comet{c.params.Update(block.ConsensusParamUpdates), c.current, c.next, c.next.Copy()}
	return next, errors.Join(next.next.UpdateWithChangeSet(changes), next.params.ValidateBasic(), c.params.ValidateUpdate(block.ConsensusParamUpdates, height))
}
