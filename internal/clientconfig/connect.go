package clientconfig

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	nodeservice "github.com/cosmos/cosmos-sdk/client/grpc/node"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"
	"github.com/spf13/viper"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const connectTimeout = 20 * time.Second

var (
	backends = []string{keyring.BackendOS, keyring.BackendFile, keyring.BackendKWallet, keyring.BackendPass, keyring.BackendTest}
	oneWord  = regexp.MustCompile(`^[!-~]+$`)
)

// A connection is one run of "connect".
type connection struct {
	home, node string
	// These are the flags, each of which may be empty.
	chainID, gasPrices, backend string
}

// ConnectCommand returns "connect". The context needs only the chain's codec.
func ConnectCommand(clientCtx client.Context) *cobra.Command {
	var c connection
	cmd := &cobra.Command{
		Use:   "connect NODE",
		Short: "Point this home at a chain",
		Long: `Ask a node for its chain id and its least price of gas, and save them with its address in the home's client.toml.
Later commands then need no --node, --chain-id or --gas-prices.

NODE is the node's RPC: a host and port, a host alone for port 26657, or a URL.`,
		Example: "  fairshared connect node.example.org:26657\n  fairshared connect https://rpc.example.org --chain-id lab-1 --keyring-backend file",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("name one node, as in\n%s", cmd.Example)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			c.home, c.node = cmd.Flag(flags.FlagHome).Value.String(), nodeURL(args[0])
			if err := c.check(); err != nil {
				return err
			}
			found, err := ask(cmd.Context(), clientCtx, c.node)
			if err != nil {
				return err
			}
			return c.join(cmd, found)
		},
	}
	cmd.Flags().StringVar(&c.chainID, flags.FlagChainID, "", "Refuse a node of any other chain; needed to move a home from one chain to another")
	cmd.Flags().StringVar(&c.gasPrices, flags.FlagGasPrices, "", "Price of gas to save, in place of the node's least")
	cmd.Flags().StringVar(&c.backend, flags.FlagKeyringBackend, "", "Where this home keeps its keys: "+strings.Join(backends, ", "))
	return cmd
}

func (c connection) check() error {
	if !oneWord.MatchString(c.node) {
		return fmt.Errorf("%.100q is not a node's address; give a host and port, or a URL", c.node)
	}
	if c.backend != "" && !slices.Contains(backends, c.backend) {
		return fmt.Errorf("--keyring-backend is %.80q; give one of %s", c.backend, strings.Join(backends, ", "))
	}
	if _, err := sdk.ParseDecCoins(c.gasPrices); err != nil {
		return fmt.Errorf("--gas-prices is %.80q; give prices such as 0.025stake", c.gasPrices)
	}
	return nil
}

// A chain is what a node says of itself.
type chain struct {
	id         string
	height     int64
	catchingUp bool
	// gasPrices are alternatives: a fee in any one of them will do.
	gasPrices sdk.DecCoins
}

func ask(ctx context.Context, clientCtx client.Context, node string) (chain, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	comet, err := client.NewClientFromNode(node)
	if err != nil {
		return chain{}, fmt.Errorf("%.100q is not a node's address; give a host and port, or a URL: %w", node, err)
	}
	status, err := comet.Status(ctx)
	if err != nil {
		return chain{}, fmt.Errorf("no node answers at %s; give its RPC port, usually 26657, and not that of REST or gRPC: %.300q", node, err.Error())
	}
	found := chain{id: status.NodeInfo.Network, height: status.SyncInfo.LatestBlockHeight, catchingUp: status.SyncInfo.CatchingUp}
	if !oneWord.MatchString(found.id) {
		return chain{}, fmt.Errorf("the node gives %.80q as its chain id", found.id)
	}

	clientCtx = clientCtx.WithClient(comet).WithCmdContext(ctx)
	if _, err := types.NewQueryClient(clientCtx).Params(ctx, &types.QueryParamsRequest{}); err != nil {
		return chain{}, fmt.Errorf("the node of %s does not answer for Fairshare; it has no block yet, or runs another kind of chain: %.300q", found.id, err.Error())
	}
	config, err := nodeservice.NewServiceClient(clientCtx).Config(ctx, &nodeservice.ConfigRequest{})
	if err != nil {
		return chain{}, fmt.Errorf("the node gives no price of gas, and so no estimates either; it needs grpc.enable or api.enable in app.toml: %.300q", err.Error())
	}
	if found.gasPrices, err = sdk.ParseDecCoins(config.MinimumGasPrice); err != nil {
		return chain{}, fmt.Errorf("the node gives %.80q as its price of gas", config.MinimumGasPrice)
	}
	return found, nil
}

func (c connection) join(cmd *cobra.Command, found chain) error {
	saved := viper.New()
	if err := load(saved, c.home); err != nil {
		return err
	}
	switch before := saved.GetString(flags.FlagChainID); {
	case c.chainID != "" && c.chainID != found.id:
		return fmt.Errorf("the node is on chain %s, not %.80q", found.id, c.chainID)
	case c.chainID == "" && before != "" && before != found.id:
		return fmt.Errorf("%s is for chain %.80q, and the node is on %s; use another --home, or pass --chain-id %[3]s to move it", c.home, before, found.id)
	}
	prices := strings.Join(strings.Fields(c.gasPrices), "")
	if prices == "" && !found.gasPrices.IsZero() {
		least := found.gasPrices[0]
		prices = strings.TrimSuffix(strings.TrimRight(least.Amount.String(), "0"), ".") + least.Denom
	}
	settings := []setting{{flags.FlagChainID, found.id}, {flags.FlagNode, c.node}, {flags.FlagGasPrices, prices}}
	if c.backend != "" {
		settings = append(settings, setting{flags.FlagKeyringBackend, c.backend})
	}
	if err := save(c.home, settings); err != nil {
		return err
	}

	cmd.Printf("Chain       %s\nNode        %s\nGas prices  %s\nSaved in    %s\n", found.id, c.node, cmp.Or(prices, "none"), pathIn(c.home))
	if len(found.gasPrices) > 1 && c.gasPrices == "" {
		cmd.PrintErrf("Notice: the node takes fees at any of %s; choose with --gas-prices\n", found.gasPrices)
	}
	if found.catchingUp {
		cmd.PrintErrf("Notice: the node is still catching up, at block %d; until then its answers are old, and it takes no transactions\n", found.height)
	}
	cmd.PrintErrln(`Next, make a key with "fairshared keys add NAME", and give its address to a pool's admin, who admits and funds it.`)
	return nil
}
