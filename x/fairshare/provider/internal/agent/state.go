package agent

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/google/renameio/v2/maybe"
)

// A State is a folder of small JSON files that outlast a restart.
type State struct {
	Folder string
	// ReadOnly makes Save do nothing.
	ReadOnly bool
}

func (s State) path(name string) string { return filepath.Join(s.Folder, name) }

// Create makes the folder, and checks that files can be written in it.
func (s State) Create() error {
	if err := os.MkdirAll(s.Folder, 0o700); err != nil {
		return err
	}
	return checkWritable(s.Folder)
}

func checkWritable(folder string) error {
	trial, err := os.CreateTemp(folder, ".fairshare")
	if err != nil {
		return err
	}
	return errors.Join(trial.Close(), os.Remove(trial.Name()))
}

// Load leaves the value as it is if the file does not exist.
func (s State) Load(name string, value any) error {
	text, err := os.ReadFile(s.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, value); err != nil {
		return fmt.Errorf("%s is damaged: %w; delete it to start without its memory", s.path(name), err)
	}
	return nil
}

// Save replaces a file in one step.
func (s State) Save(name string, value any) error {
	if s.ReadOnly {
		return nil
	}
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(s.Folder, 0o700); err != nil { // in case it was deleted
		return err
	}
	return maybe.WriteFile(s.path(name), append(text, '\n'), 0o600)
}
