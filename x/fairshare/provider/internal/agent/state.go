package agent

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"

	"github.com/google/renameio/v2/maybe"
)

// A State is a folder of JSON files that outlast a restart. No work waits for it: a file that cannot be written, as
// on a full disk, is written later.
type State struct {
	Folder string
	// ReadOnly makes Save do nothing.
	ReadOnly bool

	lock  sync.Mutex
	files map[string]stateFile
}

// A stateFile is the text that a file should have, and why it does not yet.
type stateFile struct {
	text []byte
	err  error
}

func (s *State) path(name string) string { return filepath.Join(s.Folder, name) }

// Create makes the folder, and checks that files can be written in it.
func (s *State) Create() error {
	if err := os.MkdirAll(s.Folder, 0o700); err != nil {
		return unlessFull(err)
	}
	return checkWritable(s.Folder)
}

func checkWritable(folder string) error {
	trial, err := os.CreateTemp(folder, ".fairshare")
	if err != nil {
		return unlessFull(err)
	}
	return errors.Join(trial.Close(), os.Remove(trial.Name()))
}

// unlessFull drops the error of a full disk, which passes and so is no reason not to start.
func unlessFull(err error) error {
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return nil
	}
	return err
}

// Load leaves the value as it is if the file does not exist.
func (s *State) Load(name string, value any) error {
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

// Save replaces a file in one step, if the value has changed. It fails only on a value that JSON cannot hold.
func (s *State) Save(name string, value any) error {
	text, err := json.Marshal(value)
	s.lock.Lock()
	defer s.lock.Unlock()
	if err != nil || s.ReadOnly || bytes.Equal(text, s.files[name].text) {
		return err
	}
	if s.files == nil {
		s.files = map[string]stateFile{}
	}
	s.write(name, text)
	return nil
}

// catchUp tries again the files that could not be written, and returns the first failure.
func (s *State) catchUp() (err error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, name := range slices.Sorted(maps.Keys(s.files)) {
		if file := s.files[name]; file.err != nil {
			s.write(name, file.text)
			err = cmp.Or(err, s.files[name].err)
		}
	}
	return err
}

func (s *State) write(name string, text []byte) {
	err := os.MkdirAll(s.Folder, 0o700) // in case it was deleted
	if err == nil {
		err = maybe.WriteFile(s.path(name), append(text, '\n'), 0o600)
	}
	s.files[name] = stateFile{text, err}
}
