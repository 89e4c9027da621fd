package clientconfig

import (
	"net"
	"strings"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// nodeURL completes a node's address. CometBFT needs a scheme, though the SDK's help asks for a host and port.
func nodeURL(address string) string {
	if address == "" || strings.Contains(address, "://") {
		return address
	}
	hostPort, path, hasPath := strings.Cut(address, "/")
	_, port, err := net.SplitHostPort(hostPort)
	if err != nil {
		hostPort = net.JoinHostPort(strings.Trim(hostPort, "[]"), "26657")
	}
	if hasPath && path != "" {
		hostPort += "/" + path
	}
	if port == "443" {
		return "https://" + hostPort
	}
	return "tcp://" + hostPort
}

type nodeFlag struct{ pflag.Value }

func (f nodeFlag) Set(address string) error { return f.Value.Set(nodeURL(address)) }

// AcceptHostPort lets --node be a bare host and port, in cmd and all commands under it.
func AcceptHostPort(cmd *cobra.Command) {
	for _, flagSet := range []*pflag.FlagSet{cmd.Flags(), cmd.PersistentFlags()} {
		if flag := flagSet.Lookup(flags.FlagNode); flag != nil {
			flag.Value = nodeFlag{flag.Value}
		}
	}
	for _, child := range cmd.Commands() {
		AcceptHostPort(child)
	}
}
