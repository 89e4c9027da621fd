package genesisfile

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"cosmossdk.io/log/v2"
	cmtdb "github.com/cometbft/cometbft-db"
	"github.com/cometbft/cometbft/consensus"
	cmtlog "github.com/cometbft/cometbft/libs/log"
	"github.com/cometbft/cometbft/mempool"
	"github.com/cometbft/cometbft/proxy"
	cmtstate "github.com/cometbft/cometbft/state"
	cmtstore "github.com/cometbft/cometbft/store"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/spf13/viper"

	"github.com/fairshare-chain/fairshare/app"
)

// rehearse starts the real app from a genesis, in memory, under CometBFT's own handshake and block executor.
func rehearse(genesis *genutiltypes.AppGenesis) error {
	if err := genesis.ValidateAndComplete(); err != nil {
		return err
	}
	doc, err := genesis.ToGenesisDoc()
	if err != nil {
		return err
	}
	home, err := os.MkdirTemp("", "fairshare-genesis") // x/upgrade makes a folder in the home.
	if err != nil {
		return err
	}
	defer os.RemoveAll(home)
	settings := viper.New()
	settings.Set(flags.FlagHome, home)
	// Pruning in the background would keep the whole store in memory after the app is closed.
	opened, err := app.New(log.NewNopLogger(), dbm.NewMemDB(), settings,
		baseapp.SetChainID(doc.ChainID), baseapp.SetIAVLSyncPruning(true), baseapp.SetIAVLCacheSize(0))
	if err != nil {
		return err
	}
	defer opened.Close()
	conns := proxy.NewAppConns(proxy.NewLocalClientCreator(server.NewCometABCIWrapper(opened)), proxy.NopMetrics())
	if err := conns.Start(); err != nil {
		return err
	}
	defer conns.Stop() //nolint:errcheck // It fails only if it is not running.
	return runChain(doc, conns)
}

// runChain makes two blocks. The first has the time of the genesis, which in an export is long past, so what is due
// by now falls in the second.
func runChain(doc *cmttypes.GenesisDoc, conns proxy.AppConns) error {
	states, blocks := cmtstate.NewStore(cmtdb.NewMemDB(), cmtstate.StoreOptions{}), cmtstore.NewBlockStore(cmtdb.NewMemDB())
	state, err := cmtstate.MakeGenesisState(doc)
	if err != nil {
		return err
	}
	if err := consensus.NewHandshaker(states, state, blocks, doc).Handshake(conns); err != nil {
		return explain(err)
	}
	if state, err = states.Load(); err != nil {
		return err
	}
	executor := cmtstate.NewBlockExecutor(states, cmtlog.NewNopLogger(), conns.Consensus(), &mempool.NopMempool{}, cmtstate.EmptyEvidencePool{}, blocks)
	votes := &cmttypes.ExtendedCommit{}
	for i := range int64(2) {
		height := doc.InitialHeight + i
		block, err := executor.CreateProposalBlock(context.Background(), height, state, votes, state.Validators.GetProposer().Address)
		if err == nil {
			state, err = executor.ApplyVerifiedBlock(state, cmttypes.BlockID{Hash: block.Hash()}, block)
		}
		if err != nil {
			return fmt.Errorf("the chain would halt at block %d: %w", height, err)
		}
		votes = allVotes(state)
	}
	return nil
}

// allVotes has every validator vote for the last block. Nothing here verifies a signature.
func allVotes(state cmtstate.State) *cmttypes.ExtendedCommit {
	at := state.LastBlockTime.Add(max(time.Since(state.LastBlockTime), time.Second))
	votes := &cmttypes.ExtendedCommit{Height: state.LastBlockHeight, BlockID: state.LastBlockID}
	for _, validator := range state.LastValidators.Validators {
		vote := cmttypes.ExtendedCommitSig{
			CommitSig: cmttypes.CommitSig{BlockIDFlag: cmttypes.BlockIDFlagCommit, ValidatorAddress: validator.Address, Timestamp: at},
		}
		if state.ConsensusParams.ABCI.VoteExtensionsEnabled(votes.Height) {
			vote.ExtensionSignature = []byte("unsigned")
		}
		votes.ExtendedSignatures = append(votes.ExtendedSignatures, vote)
	}
	return votes
}

// explain rewords the handshake's errors, which have no types to tell them by.
func explain(err error) error {
	switch message := strings.TrimPrefix(err.Error(), "error on replay: "); {
	case strings.HasPrefix(message, "validator set is empty"):
		return fmt.Errorf(`it has no validator yet; bond at least %s of the staking token with "genesis gentx", then run "genesis collect-gentxs"`,
			sdk.DefaultPowerReduction)
	case strings.Contains(strings.ToLower(message), "genesisvalidators"):
		return errors.New("consensus.validators are not the validators that app_state bonds; correct that list, or remove it")
	default:
		return errors.New(message)
	}
}
