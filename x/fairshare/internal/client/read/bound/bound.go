// Package bound has the limits on a user's files, and the counts that enforce them. A parsed file takes many times the
// memory of its text, so each count goes over the text before a parser builds anything from it.
package bound

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// The limits are listed for users in docs/files.md.
const (
	// Bytes is the size of any file. TextBytes and Lines are for every format but JSON.
	Bytes     = 256 << 20
	TextBytes = 64 << 20
	Lines     = 4_000_000

	// Offers also counts a cluster's nodes that are left out, so it is above what a pool holds.
	Offers        = 50_000
	Bids          = types.MaxPoolBids
	SimulatedBids = 1_000_000
	// Hosts counts a Slurm node each time that it is listed, which sinfo does once for each of its partitions.
	Hosts = 500_000
	// GRES is the generic resources of one Slurm node.
	GRES = 64
	// Tenants and Users are for the file of Slurm's users.
	Tenants = types.MaxPoolBids
	Users   = 1_000_000

	// Columns is the different headings, keys or resources of nodes in one file.
	Columns = 1_000
	// Cells is those of a table that are not empty.
	Cells = 10_000_000
	// RowBytes is the size of a table's line, and CellBytes that of a heading or a cell that is read.
	RowBytes  = 64 << 10
	CellBytes = 4 << 10
	// ValueBytes is the size of one that is not read. Kubernetes allows a node 256 KiB of annotations.
	ValueBytes = 1 << 20

	// Values is those of a file of offers or bids, in JSON or in YAML with its aliases written out. YAMLValues is those
	// that YAML spells, and its comments.
	Values     = 5_000_000
	YAMLValues = 1_500_000
	// Width is the values of one list or object in JSON, unless it has a limit of its own.
	Width = 1_000_000
	Depth = 64
	// EntryBytes is the least that an entry of a large problem's lists takes on average, as in {"id":"ab"}, with its comma.
	EntryBytes = 12

	// Faults is where reading stops, and Notices how many of one sort are given.
	Faults  = 100
	Notices = 100
	// messageBytes is the size of a notice, or of a line of an error.
	messageBytes = 1_000
)

// ReadFile returns a file of at most Bytes.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > Bytes {
		return nil, fmt.Errorf("%s, of %d MiB, is larger than %d MiB; split it", path, mebibytes(info.Size()), Bytes>>20)
	}
	return read(path, file, info.Size())
}

// Read returns all of a source of at most Bytes, and stops reading one that has more.
func Read(name string, source io.Reader) ([]byte, error) { return read(name, source, 0) }

// read copies nothing if the source has the size that was expected, or is too large. io.ReadAll would, and so takes
// twice the memory.
func read(name string, source io.Reader, expected int64) ([]byte, error) {
	const chunkBytes = 256 << 10
	var chunks [][]byte
	for size, total := max(expected, chunkBytes), int64(0); total <= Bytes; size = chunkBytes {
		chunk := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		n, err := chunk.ReadFrom(io.LimitReader(source, size))
		if total += n; n > 0 {
			chunks = append(chunks, chunk.Bytes())
		}
		switch {
		case err != nil:
			return nil, err
		case n == size || total > Bytes:
		case len(chunks) == 1:
			return chunks[0], nil
		default:
			return bytes.Join(chunks, nil), nil
		}
	}
	return nil, fmt.Errorf("%s is larger than %d MiB; split it", name, Bytes>>20)
}

// Text checks the size of a file in any format but JSON.
func Text(text string) error {
	if len(text) > TextBytes {
		return fmt.Errorf("the file has %d MiB, and all but JSON have at most %d MiB; split it, or use JSON", mebibytes(int64(len(text))), TextBytes>>20)
	}
	if lines := strings.Count(text, "\n"); lines > Lines {
		return fmt.Errorf("the file has %d lines, and the limit is %d; split it, or remove its empty lines", lines, Lines)
	}
	return nil
}

func mebibytes(size int64) int64 { return (size + 1<<20 - 1) >> 20 }

func tooDeep(line int) error {
	return fmt.Errorf("line %d: values are nested more than %d deep; give a list of objects", line, Depth)
}

// Message cuts the middle out of a long message. Its start says where the fault is, and its end what to do.
func Message(text string) string {
	if len(text) <= messageBytes {
		return text
	}
	return strings.ToValidUTF8(text[:messageBytes/2]+" ... "+text[len(text)-messageBytes/2:], "")
}

// Error is Message for each line of an error, which may quote the file in words that are not ours.
func Error(err error) error {
	lines := strings.Split(err.Error(), "\n")
	for i, line := range lines {
		lines[i] = Message(line)
	}
	if short := strings.Join(lines, "\n"); short != err.Error() {
		return errors.New(short)
	}
	return err
}
