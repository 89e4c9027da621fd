// Command dist packs release binaries into archives and lists their checksums:
//
//	dist FOLDER BINARY...
//
// An archive depends on its binary alone. The tar commands of Linux and macOS cannot be made to agree on one.
package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: dist FOLDER BINARY...")
	}
	if err := release(os.Args[1], os.Args[2:]); err != nil {
		log.Fatal(err)
	}
}

func release(folder string, binaries []string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, binary := range binaries {
		name, archive, err := pack(binary)
		if err != nil {
			return fmt.Errorf("pack %s: %w", binary, err)
		}
		if err := os.WriteFile(filepath.Join(folder, name), archive, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	fmt.Print(sums.String())
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums.Bytes(), 0o644)
}

// pack returns a binary's archive, named after the version and platform that the binary itself records.
func pack(path string) (name string, archive []byte, err error) {
	binary, err := os.ReadFile(path)
	if err != nil {
		return "", nil, err
	}
	info, err := buildinfo.Read(bytes.NewReader(binary))
	if err != nil {
		return "", nil, err
	}
	settings := make(map[string]string)
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	program := filepath.Base(path)
	name = fmt.Sprintf("%s-%s-%s-%s.tar.gz", program, strings.Trim(info.Main.Version, "()"), settings["GOOS"], settings["GOARCH"])

	committed, err := time.Parse(time.RFC3339, settings["vcs.time"])
	if err != nil {
		committed = time.Unix(0, 0) // It was built outside a git checkout.
	}
	var buffer bytes.Buffer
	zipped := gzip.NewWriter(&buffer)
	files := tar.NewWriter(zipped)
	if err := files.WriteHeader(&tar.Header{Name: program, Mode: 0o755, Size: int64(len(binary)), ModTime: committed}); err != nil {
		return "", nil, err
	}
	_, err = files.Write(binary)
	err = errors.Join(err, files.Close(), zipped.Close())
	return name, buffer.Bytes(), err
}
