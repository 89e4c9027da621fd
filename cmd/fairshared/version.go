package main

import (
	"runtime/debug"

	"github.com/cosmos/cosmos-sdk/version"

	"github.com/fairshare-chain/fairshare/app"
)

// recordVersion takes the version from Go's record of the build, which go install fills as well as make does.
// It is the tag, or else a pseudo-version that ends in the commit. One set by the linker, as Ignite does, stands.
func recordVersion() {
	version.Name, version.AppName = app.Name, binaryName
	build, ok := debug.ReadBuildInfo()
	if !ok || version.Version != "" {
		return
	}
	version.Version = build.Main.Version
	for _, setting := range build.Settings {
		if setting.Key == "vcs.revision" {
			version.Commit = setting.Value
		}
	}
}
