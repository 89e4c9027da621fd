package clientconfig

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestANodesAddressIsCompleted(t *testing.T) {
	for given, want := range map[string]string{
		"127.0.0.1:26657":          "tcp://127.0.0.1:26657",
		"localhost:80/":            "tcp://localhost:80",
		"node.example":             "tcp://node.example:26657",
		"node.example:443/rpc":     "https://node.example:443/rpc",
		"[::1]:5":                  "tcp://[::1]:5",
		"[::1]":                    "tcp://[::1]:26657",
		"http://node.example":      "http://node.example",
		"unix:///run/cometbft.rpc": "unix:///run/cometbft.rpc",
	} {
		require.Equal(t, want, nodeURL(given))
	}
}
