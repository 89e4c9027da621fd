package agent

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/google/renameio/v2/maybe"
	"github.com/spf13/pflag"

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

// A File is one sort of file that is kept equal to the leases.
type File struct {
	// Holds names the contents in the log, Flag is the option that names the file, and Variable gives its path to
	// the command.
	Holds, Flag, Variable string
	// AddFlags adds that option, and any of the format's.
	AddFlags  func(flags *pflag.FlagSet, path *string)
	NewFormat func(pool types.Pool, provider string) (Format, error)

	path string
}

// Files returns the back end that keeps those of the files that are named, and runs one command when any has changed.
func Files(sorts ...File) Backend { return &fileFlags{sorts: sorts} }

type fileFlags struct {
	sorts, named []File
	onChange     string
}

func (b *fileFlags) AddFlags(flags *pflag.FlagSet) {
	for i, f := range b.sorts {
		f.AddFlags(flags, &b.sorts[i].path)
	}
	flags.StringVar(&b.onChange, "on-change", "", "Shell command to run at the start and after each change of a file, until it succeeds")
}

func (b *fileFlags) Check(*pflag.FlagSet) (bool, error) {
	var options []string
	b.named = nil
	for _, f := range b.sorts {
		if options = append(options, f.Flag); f.path == "" {
			continue
		}
		if i := slices.IndexFunc(b.named, func(other File) bool { return filepath.Clean(other.path) == filepath.Clean(f.path) }); i >= 0 {
			return true, fmt.Errorf("%s and %s name the same file", b.named[i].Flag, f.Flag)
		}
		b.named = append(b.named, f)
	}
	if b.onChange != "" && len(b.named) == 0 {
		return false, errors.New("--on-change runs when a file changes; name one with " + strings.Join(options, " or "))
	}
	return len(b.named) > 0, nil
}

func (b *fileFlags) Duties(a *Agent, pool types.Pool) ([]Duty, error) {
	w := &writer{Agent: a, onChange: b.onChange}
	for _, named := range b.named {
		format, err := named.NewFormat(pool, a.Provider)
		if err != nil {
			return nil, err
		}
		f := &keptFile{File: named, format: format}
		if _, err := f.read(); err != nil {
			return nil, err
		}
		if err := checkWritable(filepath.Dir(f.path)); err != nil {
			return nil, fmt.Errorf("the folder of %s must exist and be writable: %w", f.path, err)
		}
		w.files = append(w.files, f)
	}
	return []Duty{{Name: "update files", Do: UnlessDown(w.update)}}, nil
}

// A writer keeps the files, and runs the command.
type writer struct {
	*Agent
	files    []*keptFile
	onChange string

	// written is the snapshot that the files hold, and is nil before the first.
	written *Snapshot
	// applied says that the command has succeeded on the files. After a restart nobody knows, so it runs again.
	applied bool
}

type keptFile struct {
	File
	format   Format
	warnings Warnings
	last     Rendering
}

func (w *writer) update(ctx context.Context, s Snapshot) error {
	for _, f := range w.files {
		if err := w.write(f, s); err != nil {
			return err
		}
	}
	w.written = &s
	return w.apply(ctx, s)
}

// write looks at the file between rounds too, as someone may have deleted or changed it.
func (w *writer) write(f *keptFile, s Snapshot) error {
	old, err := f.read()
	again := w.written != nil && s.sameRound(*w.written)
	if err != nil || (again && bytes.Equal(old, f.last.Text)) {
		return err
	}
	memory := old
	if len(old) == 0 { // in case the file was deleted
		memory = f.last.Text
	}
	next, err := f.format.Render(s.Leases, memory)
	if err != nil {
		return err
	}
	f.last = next
	f.warnings.Set(w.Log, next.Warnings)
	if bytes.Equal(next.Text, old) || w.Previews("write %s:\n%s", f.path, bytes.TrimSpace(next.Text)) {
		return nil
	}
	if err := maybe.WriteFile(f.path, next.Text, 0o644); err != nil {
		return fmt.Errorf("write %s: %w", f.path, err)
	}
	w.applied = false
	w.Monitor.Count("file_written", 1)
	if again {
		w.Log.Warn("wrote the "+f.Holds+" again, as the file was deleted or changed", "file", f.path)
	} else {
		w.Log.Info("wrote the "+f.Holds, "file", f.path, "round", s.Round.Number, "leases", len(s.Leases), "after", w.Monitor.Enforced(s))
	}
	return nil
}

// read returns nil for a file that does not exist.
func (f *keptFile) read() ([]byte, error) {
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file; give %s the path of one", f.path, f.Flag)
	}
	text, err := os.ReadFile(f.path)
	if err != nil || len(text) == 0 || bytes.Equal(text, f.last.Text) {
		return text, err
	}
	if err := f.format.Check(text); err != nil {
		return nil, fmt.Errorf("%s is left as it is: %w; move it away, or give another %s", f.path, err, f.Flag)
	}
	return text, nil
}

// apply waits until a file has something in it, as kubectl refuses one without objects. What comes from the chain
// reaches the command only through the files and its environment.
func (w *writer) apply(ctx context.Context, s Snapshot) error {
	if w.applied || w.onChange == "" {
		return nil
	}
	environment, empty := append(os.Environ(), "FAIRSHARE_POOL="+s.Pool.Name, fmt.Sprint("FAIRSHARE_ROUND=", s.Round.Number)), true
	for _, f := range w.files {
		environment, empty = append(environment, f.Variable+"="+f.path), empty && f.last.Empty
	}
	if empty || w.Previews("run %s", w.onChange) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", w.onChange)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = environment, w.Stderr, w.Stderr, time.Second
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("the --on-change command: %w", err)
	}
	w.applied = true
	w.Monitor.Count("command_run", 1)
	w.Log.Info("ran the --on-change command")
	return nil
}
