// Package leasefile writes a provider's leases as JSON, for a scheduler that has no back end of its own.
package leasefile

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// File returns the file of --leases-file.
func File() agent.File {
	return agent.File{
		Holds: "leases", Flag: "--leases-file", Variable: "FAIRSHARE_LEASES_FILE",
		AddFlags: func(flags *pflag.FlagSet, path *string) {
			flags.StringVar(path, "leases-file", "", "JSON file to keep the leases in")
		},
		NewFormat: func(pool types.Pool, provider string) (agent.Format, error) { return format{pool, provider}, nil },
	}
}

// A format writes the leases of one provider in one pool.
type format struct {
	pool     types.Pool
	provider string
}

// A document names no round, so that it changes only when the leases do.
type document struct {
	Pool     string  `json:"pool"`
	Provider string  `json:"provider"`
	Leases   []lease `json:"leases"`
}

type lease struct {
	Tenant  string            `json:"tenant"`
	Bid     string            `json:"bid"`
	Machine string            `json:"machine"`
	Labels  map[string]string `json:"labels"`
	Tasks   uint64            `json:"tasks"`
	// Task has every resource of the pool, as a decimal number of whole units.
	Task map[string]json.Number `json:"task"`
	// Devices is empty unless each task takes a part of one.
	Devices []device `json:"devices"`
}

type device struct {
	Device uint32 `json:"device"`
	Tasks  uint64 `json:"tasks"`
}

// Check implements agent.Format.
func (f format) Check(old []byte) error {
	var d document
	if json.Unmarshal(old, &d) != nil || d.Pool != f.pool.Name || d.Provider != f.provider {
		return fmt.Errorf("it is not the leases file of this provider in pool %s", f.pool.Name)
	}
	return nil
}

// Render implements agent.Format. A file without leases is not empty: it says that every task has to stop.
func (f format) Render(leases []types.BidLease, _ []byte) (agent.Rendering, error) {
	d := document{Pool: f.pool.Name, Provider: f.provider, Leases: []lease{}}
	for _, held := range leases {
		task, err := f.pool.Vector(held.Task)
		if err != nil {
			return agent.Rendering{}, err
		}
		l := lease{
			Tenant: held.Owner, Bid: held.Bid, Machine: held.Offer, Tasks: held.Tasks,
			Labels: map[string]string{}, Task: map[string]json.Number{}, Devices: []device{},
		}
		for r, resource := range f.pool.Resources {
			// Without its name, a size gets no suffix.
			l.Task[resource.Name] = json.Number(quantity.Resource{Decimals: resource.Decimals}.Format(task[r]))
		}
		for _, label := range held.Labels {
			l.Labels[label.Key] = label.Value
		}
		if held.Devices != nil {
			for _, on := range held.Devices.On {
				l.Devices = append(l.Devices, device{on.Device, on.Tasks})
			}
		}
		d.Leases = append(d.Leases, l)
	}
	text, err := json.MarshalIndent(d, "", "  ")
	return agent.Rendering{Text: append(text, '\n')}, err
}
