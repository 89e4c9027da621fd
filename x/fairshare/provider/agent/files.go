package agent

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/google/renameio/v2/maybe"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const commandTimeout = 5 * time.Minute

// A Format turns leases into the text of a file.
type Format interface {
	// Check refuses a file that the format did not write for this provider and pool, so that it is not overwritten.
	Check(old []byte) error
	// Render returns equal text for equal leases. old has passed Check, and is empty if there is no file.
	Render(leases []types.BidLease, old []byte) (Rendering, error)
}

// A Rendering is the next text of a file.
type Rendering struct {
	Text []byte
	// Empty says that the file gives a command nothing to work on.
	Empty bool
	// Warnings say where the file differs from the leases.
	Warnings []string
}

// A File is kept equal to the leases.
type File struct {
	Path   string
	Format Format
	// Holds names the contents in the log, Flag is the option that named the file, and Variable gives its path to
	// the command.
	Holds, Flag, Variable string

	warnings Warnings
	last     Rendering
}

// Files is the back end that keeps files, and runs one command when any of them has changed.
type Files struct {
	Env
	Files []*File
	// OnChange is a shell command, which writes to Output.
	OnChange string
	Output   io.Writer

	// written is the round that the files hold, and is nil before the first.
	written *types.Round
	// applied says that the command has succeeded on the files. After a restart nobody knows, so it runs again.
	applied bool
}

// Check fails on what trying again would not mend.
func (b *Files) Check() error {
	for _, f := range b.Files {
		if _, err := f.read(); err != nil {
			return err
		}
		if err := checkWritable(filepath.Dir(f.Path)); err != nil {
			return fmt.Errorf("the folder of %s must exist and be writable: %w", f.Path, err)
		}
	}
	return nil
}

// Duty implements Backend.
func (*Files) Duty() string { return "update files" }

// Enforce implements Backend.
func (b *Files) Enforce(ctx context.Context, s Snapshot) error {
	if b.written == nil || !s.SameRound(*b.written) {
		for _, f := range b.Files {
			if err := b.write(f, s); err != nil {
				return err
			}
		}
		b.written = &s.Round
	}
	return b.apply(ctx, s)
}

func (b *Files) write(f *File, s Snapshot) error {
	old, err := f.read()
	if err != nil {
		return err
	}
	memory := old
	if len(old) == 0 { // in case the file was deleted
		memory = f.last.Text
	}
	next, err := f.Format.Render(s.Leases, memory)
	if err != nil {
		return err
	}
	f.last = next
	f.warnings.Set(b.Log, next.Warnings)
	if bytes.Equal(next.Text, old) || b.Previews("write %s:\n%s", f.Path, bytes.TrimSpace(next.Text)) {
		return nil
	}
	if err := maybe.WriteFile(f.Path, next.Text, 0o644); err != nil {
		return fmt.Errorf("write %s: %w", f.Path, err)
	}
	b.applied = false
	b.Monitor.Count("file_written", 1)
	b.Log.Info("wrote the "+f.Holds, "file", f.Path, "round", s.Round.Number, "leases", len(s.Leases), "after", b.Monitor.Enforced(s))
	return nil
}

// read returns nil for a file that does not exist.
func (f *File) read() ([]byte, error) {
	info, err := os.Stat(f.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file; give %s the path of one", f.Path, f.Flag)
	}
	text, err := os.ReadFile(f.Path)
	if err != nil || len(text) == 0 {
		return nil, err
	}
	if err := f.Format.Check(text); err != nil {
		return nil, fmt.Errorf("%s is left as it is: %w; move it away, or give another %s", f.Path, err, f.Flag)
	}
	return text, nil
}

// apply waits until a file has something in it, as kubectl refuses one without objects. What comes from the chain
// reaches the command only through the files and its environment.
func (b *Files) apply(ctx context.Context, s Snapshot) error {
	if b.applied || b.OnChange == "" {
		return nil
	}
	environment, empty := append(os.Environ(), "FAIRSHARE_POOL="+s.Pool.Name, fmt.Sprint("FAIRSHARE_ROUND=", s.Round.Number)), true
	for _, f := range b.Files {
		environment, empty = append(environment, f.Variable+"="+f.Path), empty && f.last.Empty
	}
	if empty || b.Previews("run %s", b.OnChange) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", b.OnChange)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = environment, b.Output, b.Output, time.Second
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("the --on-change command: %w", err)
	}
	b.applied = true
	b.Monitor.Count("command_run", 1)
	b.Log.Info("ran the --on-change command")
	return nil
}
