package slurm

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const (
	cpu    = "cpu"
	memory = "mem"
	// nodeCount is how many nodes a job has.
	nodeCount = "node"
	gpu       = "gres/gpu"
	// typed begins the name of one model of GPU.
	typed = gpu + ":"

	// leftOut is the name of a resource that gets no limit.
	leftOut = "none"
	// most keeps amounts clear of the values that Slurm reserves, and their sums from overflowing.
	most = math.MaxInt32
)

// A tres is amounts of Slurm's trackable resources, by their names in lower case. Memory is in MiB.
type tres map[string]uint64

// parseTRES reads a list such as cpu=2,mem=1.50G,gres/gpu=1.
func parseTRES(list string) (tres, error) {
	t := tres{}
	for entry := range strings.SplitSeq(list, ",") {
		name, text, found := strings.Cut(strings.ToLower(entry), "=")
		if !found {
			continue // an empty list, or N/A
		}
		number := strings.TrimRight(text, "kmgtp")
		amount, ok := new(big.Rat).SetString(number)
		if !ok || amount.Sign() < 0 || len(text) > len(number)+1 {
			return nil, fmt.Errorf("cannot read the amount %.80q that Slurm printed", entry)
		}
		if suffix := text[len(number):]; suffix != "" {
			amount.Mul(amount, big.NewRat(1<<(10*(1+strings.Index("kmgtp", suffix))), 1))
			if name == memory {
				amount.Quo(amount, mebibyte)
			}
		}
		t[name] = floor(amount)
	}
	return t, nil
}

var mebibyte = big.NewRat(1<<20, 1)

func floor(amount *big.Rat) uint64 {
	if whole := new(big.Int).Quo(amount.Num(), amount.Denom()); whole.IsUint64() {
		return min(whole.Uint64(), most)
	}
	return most
}

func (t tres) String() string {
	return quantity.Join(sortedKeys(t), func(name string) string { return fmt.Sprintf("%s=%d", name, t[name]) })
}

func (t tres) add(other tres) {
	for name, amount := range other {
		t[name] += amount
	}
}

// models returns the models of GPU of which there is an amount.
func (t tres) models() (models []string) {
	for name, amount := range t {
		if model, is := strings.CutPrefix(name, typed); is && amount > 0 {
			models = append(models, model)
		}
	}
	slices.Sort(models)
	return models
}

// exact is a tres before rounding.
type exact map[string]*big.Rat

func (e exact) add(name string, amount *big.Rat) {
	e[name] = new(big.Rat).Add(cmp.Or(e[name], new(big.Rat)), amount)
}

// models returns the models of GPU in a task, if the pool itself sells GPUs by model.
func (e exact) models() (models []string) {
	for name := range e {
		if model, is := strings.CutPrefix(name, typed); is {
			models = append(models, model)
		}
	}
	return models
}

// resources holds the pool's resources that are limited, by their names in the pool.
type resources map[string]resource

type resource struct {
	quantity.Resource
	tres string
}

var (
	tresName     = regexp.MustCompile(`^(cpu|mem|(gres|license|bb)/[a-z0-9_][a-z0-9_.-]*(:[a-z0-9_][a-z0-9_.-]*)?)$`)
	defaultNames = map[string]string{"cpu": cpu, "memory": memory, "mem": memory, "gpu": gpu, "nvidia.com/gpu": gpu, "amd.com/gpu": gpu, "pods": leftOut}
)

func mapResources(pool types.Pool, names map[string]string) (resources, error) {
	for _, name := range sortedKeys(names) {
		if _, err := pool.ResourceIndex(name); err != nil {
			return nil, fmt.Errorf("--slurm-tres: %w", err)
		}
	}
	mapped := resources{}
	for _, r := range pool.Resources {
		switch name := strings.ToLower(cmp.Or(names[r.Name], defaultNames[r.Name])); {
		case name == leftOut:
		case tresName.MatchString(name):
			mapped[r.Name] = resource{quantity.Resource(r), name}
		default:
			return nil, fmt.Errorf("resource %s has no name that Slurm can limit; give one, as in --slurm-tres %[1]s=gres/%[1]s, or leave it out with %[1]s=%s",
				r.Name, leftOut)
		}
	}
	return mapped, nil
}

// task returns a task in Slurm's names and units. A resource that is one model of GPU counts as GPUs too.
func (rs resources) task(amounts []types.Amount) exact {
	task := exact{}
	for _, amount := range amounts {
		r, limited := rs[amount.Resource]
		if !limited || amount.Amount == 0 {
			continue
		}
		whole := r.Whole(amount.Amount)
		if r.tres == memory {
			whole.Quo(whole, mebibyte)
		}
		if task.add(r.tres, whole); isTyped(r.tres) {
			task.add(gpu, whole)
		}
	}
	return task
}

// sold returns Slurm's names for what the pool sells.
func (rs resources) sold() map[string]bool {
	sold := map[string]bool{}
	for _, r := range rs {
		sold[r.tres] = true
	}
	return sold
}

// limited returns the names that get a limit: those that the pool sells, and GPUs whether it sells them or not.
// Slurm refuses a limit on what it does not track.
func (rs resources) limited(s settings, names map[string]string) []string {
	sold := rs.sold()
	gpusLeftOut := false
	for resource, name := range names {
		gpusLeftOut = gpusLeftOut || (name == leftOut && defaultNames[resource] == gpu && !sold[gpu])
	}
	return slices.DeleteFunc(slices.Clone(s.tracked), func(name string) bool {
		return !sold[name] && (gpusLeftOut || (name != gpu && !isTyped(name)))
	})
}

func isTyped(name string) bool { return strings.HasPrefix(name, typed) }
