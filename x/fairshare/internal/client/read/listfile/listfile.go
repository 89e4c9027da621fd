// Package listfile reads offers and bids from CSV, JSON and YAML files as people save them, and offers from what
// Kubernetes and Slurm print of their nodes. It takes what has one meaning, names what it leaves out, and refuses
// the rest with the line and the cause.
package listfile

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"path/filepath"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
)

// A Reader reads a file by its path, or Stdin for the path "-".
type Reader struct {
	Stdin io.Reader
	// Resources and LabelKeys are the pool's: the names that a file may use, and the spellings that come back.
	// With no resources there is no pool, and the file's own are taken, as are its label keys if none are given.
	Resources, LabelKeys []string
	// Owners takes each bid's owner from the file, where otherwise all belong to the account that loads them.
	Owners  bool
	Mapping Mapping
	// Notify is told of everything that was left out or guessed.
	Notify func(notice string)
}

// A Place is a line of a file.
type Place struct {
	File string
	Line int
}

func (p Place) String() string { return fmt.Sprintf("%s, line %d", p.File, p.Line) }

func (p Place) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", p, fmt.Errorf(format, args...))
}

// An Offer is one machine. Capacity is in the file's order, and not all zero.
type Offer struct {
	Place    Place
	Name     string
	Capacity []quantity.Amount
	Endpoint string
	// Labels and Floor are nil if the file says nothing of them, and empty if it says that there are none.
	Labels map[string]string
	// Floor has prices as a flag would give them: 50, or 0.5uweight/Gi.
	Floor []quantity.Entry
}

// A Bid asks for tasks of one shape. It has a Weight, Weights or neither.
type Bid struct {
	Place          Place
	Name           string
	Task           []quantity.Amount
	Weight         Tokens
	Weights        []ResourceWeight
	MaxTasks       uint64
	Spend, Deposit Tokens
	// Selector is meant to be in Kubernetes' syntax, and has not been parsed.
	Selector              string
	MinTasks, MaxPerOffer uint64
	Owner                 string
}

// A ResourceWeight is what a bid puts on one resource.
type ResourceWeight struct {
	Resource string
	Weight   Tokens
}

// Tokens is a whole number, and the denom if one was written. Amount is nil if the file gave none.
type Tokens struct {
	Amount *big.Int
	Denom  string
}

// JoinList writes entries as a flag takes them: gpu=50,memory=0.5/Gi.
func JoinList(entries []quantity.Entry) string {
	return quantity.Join(entries, func(e quantity.Entry) string { return e.Resource + "=" + e.Value })
}

// Offers reads a list of offers, or the nodes of a Kubernetes or Slurm cluster. Their names are unique.
func (r Reader) Offers(path string) ([]Offer, error) {
	return read(r, path, offers, func(e entry) Offer {
		return Offer{Place: e.Place, Name: e.Name, Capacity: e.Task, Endpoint: e.endpoint, Labels: e.labels, Floor: e.floor}
	})
}

// Bids reads a list of bids. Their names are unique.
func (r Reader) Bids(path string) ([]Bid, error) {
	return read(r, path, bids, func(e entry) Bid { return e.Bid })
}

func read[T Offer | Bid](r Reader, path string, kind kind, convert func(entry) T) ([]T, error) {
	text, err := r.Text(path)
	if err != nil {
		return nil, err
	}
	f := &file{
		Reader: r, name: Name(path), kind: kind,
		headings: map[string]heading{}, others: map[string]*other{}, dropped: map[string]*dropped{},
		labelled: map[string]bool{}, topics: map[string]*topic{}, columns: map[string]bool{},
		given: map[column]int{}, spelled: map[string]string{},
	}
	defer f.countWithheld()
	var (
		list   []T
		faults Faults
		lines  = map[string]int{}
	)
	err = f.records(path, text, func(record record) error {
		if shownFaults+faults.more >= bound.Faults {
			return f.at(record.line).errorf("the file is not checked from here on; mend these faults first")
		}
		e, err := f.entry(record)
		if first, repeated := lines[e.Name]; err == nil && repeated {
			err = e.Place.errorf("the name %.80q is also on line %d; give each %s its own", e.Name, first, kind.noun)
		}
		if faults.Add(err); err == nil {
			lines[e.Name], list = record.line, append(list, convert(e))
		}
		return nil
	})
	if err = errors.Join(faults.Err(), err); err != nil {
		return nil, bound.Error(err)
	}
	f.nameOthers()
	f.nameDropped()
	if len(list) == 0 {
		return nil, fmt.Errorf("%s holds no %ss; give at least one", f.name, kind.noun)
	}
	return list, nil
}

// A file is one reading of one file.
type file struct {
	Reader
	name     string
	kind     kind
	headings map[string]heading
	others   map[string]*other   // by heading
	dropped  map[string]*dropped // by the cluster's name for the resource
	labelled map[string]bool     // the labels of --node-label that some node has
	spelled  map[string]string   // the pool's resource for a name, or nothing
	columns  map[string]bool     // every heading and key so far
	given    map[column]int      // the number of the last entry that gave it
	topics   map[string]*topic   // by format
	crowded  []*topic            // those with notices withheld
	// expected counts the entries that have been found, and entries those that have been read.
	expected, entries int
	// hosts counts the names of Slurm's nodes, with their repeats.
	hosts int
	// headerLine is 0 unless the file is a table.
	headerLine int
	// decimalCommas says that the file comes from where 1.000 may be a thousand.
	decimalCommas bool
}

func (f *file) at(line int) Place { return Place{File: f.name, Line: line} }

func (f *file) pooled() bool { return len(f.Resources) > 0 }

// A record is a row of a table or an object of a list, before its cells are read.
type record struct {
	line  int
	cells []cell
}

type cell struct {
	line int
	heading
	text string
}

// records finds the format by the file's extension, or else by its content.
func (f *file) records(path, text string, visit func(record) error) error {
	start := strings.TrimSpace(text)
	if start == "" {
		return fmt.Errorf("%s is empty; give at least one %s", f.name, f.kind.noun)
	}
	extension := strings.ToLower(filepath.Ext(path))
	isJSON := start[0] == '{' || start[0] == '['
	sinfo, isSinfo := findSinfoHeader(text)
	switch header, isTable := f.findHeader(text); {
	case scontrolStart.MatchString(text[:min(len(text), bound.RowBytes)]):
		return f.visitSlurm(func(s *slurm) error { return s.readScontrol(text) }, visit)
	case isSinfo && !isJSON && !isTable:
		return f.visitSlurm(func(s *slurm) error { return s.readSinfo(text, sinfo) }, visit)
	case extension == ".yaml" || extension == ".yml":
		return f.documents(parseYAML, text, visit)
	case extension == ".csv" && isTable:
		return f.rows(text, header, visit)
	case extension == ".json" || isJSON:
		if err := f.checkJSON(text); err != nil {
			return err
		}
		return f.documents(parseJSON, text, visit)
	case !isTable && yamlStart.MatchString(text[:min(len(text), bound.ValueBytes)]) && extension != ".csv":
		return f.documents(parseYAML, text, visit)
	case !isTable:
		return f.noHeader(text)
	default:
		return f.rows(text, header, visit)
	}
}
