// Package nodbus keeps the SDK's keyring from starting a D-Bus daemon, just by being imported.
//
// The keyring looks for a session bus while it initialises, whatever the command and backend. Finding none, it
// runs dbus-launch, which leaves a daemon behind each time. A session that already has a bus keeps it.
//
// This package must initialise first. Go takes ready packages in order of import path, so it does for as long as
// it imports nothing that github.com/godbus/dbus does not.
package nodbus

import (
	"os"
	"strconv"
)

const busVariable = "DBUS_SESSION_BUS_ADDRESS"

func init() {
	if address := os.Getenv(busVariable); address != "" && address != "autolaunch:" {
		return
	}
	address := "disabled:"
	if socket := "/run/user/" + strconv.Itoa(os.Getuid()) + "/bus"; exists(socket) {
		address = "unix:path=" + socket
	}
	_ = os.Setenv(busVariable, address) // It fails only for a malformed name.
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
