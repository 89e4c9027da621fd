// Command fairshared is the Fairshare chain's node and client.
package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/cosmos/cosmos-sdk/server"
	servercmd "github.com/cosmos/cosmos-sdk/server/cmd"

	"github.com/fairshare-chain/fairshare/app"
	_ "github.com/fairshare-chain/fairshare/internal/nodbus" // No command leaves a daemon behind.
	"github.com/fairshare-chain/fairshare/internal/plain"
)

const (
	binaryName = "fairshared"
	// envPrefix begins the variables that stand in for flags, as in FAIRSHARED_NODE.
	envPrefix = "FAIRSHARED"
)

func main() {
	defer failOnPanic()
	if err := run(); err != nil {
		fail(err)
	}
}

func fail(err error) {
	fmt.Fprintln(os.Stderr, "Error:", plain.Message(err.Error()))
	if errors.Is(err, syscall.EAGAIN) { // This is all that the databases say of a held lock.
		fmt.Fprintln(os.Stderr, "Another process has this home's database open. Stop the node first.")
	}
	if failed, is := errors.AsType[*net.OpError](err); (is && failed.Op == "dial") || strings.Contains(err.Error(), "no chain id is set") {
		fmt.Fprintln(os.Stderr, `To point this home at a chain, run "fairshared connect HOST:PORT".`)
	}
	os.Exit(1)
}

// failOnPanic ends with an error where the SDK panics on a bad file or setting. A fault in the code keeps its stack,
// as does any panic under --trace.
func failOnPanic() {
	cause := recover()
	if cause == nil {
		return
	}
	if _, fault := cause.(runtime.Error); fault || slices.Contains(os.Args, "--"+server.FlagTrace) {
		panic(cause)
	}
	if err, is := cause.(error); is {
		fail(err)
	}
	fail(fmt.Errorf("%v", cause))
}

func run() error {
	recordVersion()
	encoding, err := app.NewEncoding()
	if err != nil {
		return err
	}
	home := defaultHome()
	root, err := rootCommand(encoding, home)
	if err != nil {
		return err
	}
	return servercmd.Execute(root, envPrefix, home)
}

func defaultHome() string {
	if home := os.Getenv(envPrefix + "_HOME"); home != "" {
		return home
	}
	user, _ := os.UserHomeDir() // Without one, the home goes in the working directory.
	return filepath.Join(user, "."+app.Name)
}
