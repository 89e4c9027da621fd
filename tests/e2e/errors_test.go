package e2e

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc/codes"

	"github.com/fairshare-chain/fairshare/internal/nodeconfig"
	"github.com/fairshare-chain/fairshare/internal/testrig/nodetest"
)

// gift is a send from alice to the provider.
func gift(stake int64) sdk.Msg {
	return &banktypes.MsgSend{FromAddress: alice, ToAddress: nodetest.Address("provider"), Amount: sdk.NewCoins(sdk.NewInt64Coin("stake", stake))}
}

// rest returns the status and the body of a reply. An empty height is not sent.
func rest(t *testing.T, node *nodetest.Node, method, path, height, body string) (int, string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, node.API+path, strings.NewReader(body))
	require.NoError(t, err)
	if height != "" {
		request.Header.Set("x-cosmos-block-height", height)
	}
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.StatusCode, string(reply)
}

func TestRESTNamesWhatIsWrong(t *testing.T) {
	for name, grpc := range map[string]bool{"through gRPC": true, "through ABCI": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			node := nodetest.Start(t, nodetest.Options{Configure: func(_ int, config nodeconfig.Config) { config.App.GRPC.Enable = grpc }})
			for _, path := range []string{"/fairshare/v1/params", "/cosmos/bank/v1beta1/params"} {
				for height, want := range map[string]string{
					"abc": "is not a height", "-1": "is not a height", "1.5": "is not a height", "9223372036854775808": "is not a height",
					"999999": "is a height in the future; the last block is", "0": "", "1": "",
				} {
					code, reply := rest(t, node, http.MethodGet, path, height, "")
					if want == "" {
						require.Equal(t, http.StatusOK, code, reply)
						continue
					}
					require.Equal(t, http.StatusBadRequest, code, reply)
					var failure struct { // The spaces in the reply differ from one build to the next.
						Code    codes.Code
						Message string
					}
					require.NoError(t, json.Unmarshal([]byte(reply), &failure), reply)
					require.NotZero(t, failure.Code, reply)
					require.Regexp(t, `^x-cosmos-block-height: .*`+height+".* "+want, failure.Message)
					require.Equal(t, height == "999999", failure.Code == codes.OutOfRange, "only that is out of range: %s", reply)
				}
			}

			builder := node.Client.TxConfig.NewTxBuilder()
			require.NoError(t, builder.SetMsgs(gift(1)))
			unsigned, err := node.Client.TxConfig.TxEncoder()(builder.GetTx())
			require.NoError(t, err)
			for want, encoded := range map[string][]byte{"no signatures": unsigned, "tx parse error": []byte("junk")} {
				body := node.Client.Codec.MustMarshalJSON(&txtypes.SimulateRequest{TxBytes: encoded})
				_, reply := rest(t, node, http.MethodPost, "/cosmos/tx/v1beta1/simulate", "", string(body))
				require.Contains(t, reply, want)
				require.NotContains(t, reply, ".go:")
			}
		})
	}
}

func TestNoCommandNamesASourceFile(t *testing.T) {
	t.Parallel()
	node := nodetest.Start(t, nodetest.Options{})
	overGRPC := " --grpc-insecure --grpc-addr " + node.GRPC
	junk := write(t, "junk", "junk")
	for line, want := range map[string]string{
		"keys show nobody":                                   "nobody",
		"tx decode anVuaw==":                                 "tx parse error",
		"tx sign " + junk + " --from nobody":                 "nobody",
		"query bank params --height 999999":                  "height in the future",
		"query bank params --height 999999" + overGRPC:       "height in the future",
		"query gov proposal 7" + overGRPC:                    "proposal 7",
		"genesis gentx nobody 1stake":                        "nobody",
		"tx bank send alice bob 9999999999999999stake --yes": "insufficient funds",
	} {
		said := refused(t, node, line)
		require.Contains(t, said, want, line)
		require.NotContains(t, said, ".go:", line)
	}

	t.Log("nor does a setting on which the SDK panics, unless --trace asks")
	node.Stop()
	requireShort(t, node.Run("start", "--minimum-gas-prices", "dear"), "invalid minimum gas prices")
	require.Contains(t, node.Run("start", "--minimum-gas-prices", "dear", "--trace").Stderr, ".go:")
}
