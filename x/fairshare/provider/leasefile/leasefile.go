// Package leasefile writes a provider's leases as JSON, for a scheduler that has no back end of its own.
package leasefile

import (
	"encoding/json"
	"fmt"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Format writes the leases of one provider in one pool.
type Format struct {
	Pool     types.Pool
	Provider string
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

// Check implements provider.Format.
func (f Format) Check(old []byte) error {
	var d document
	if json.Unmarshal(old, &d) != nil || d.Pool != f.Pool.Name || d.Provider != f.Provider {
		return fmt.Errorf("it is not the leases file of this provider in pool %s", f.Pool.Name)
	}
	return nil
}

// Render implements provider.Format. A file without leases is not empty: it says that every task has to stop.
func (f Format) Render(leases []types.BidLease, _ []byte) (agent.Rendering, error) {
	d := document{Pool: f.Pool.Name, Provider: f.Provider, Leases: []lease{}}
	for _, held := range leases {
		task, err := f.Pool.Vector(held.Task)
		if err != nil {
			return agent.Rendering{}, err
		}
		l := lease{
			Tenant: held.Owner, Bid: held.Bid, Machine: held.Offer, Tasks: held.Tasks,
			Labels: map[string]string{}, Task: map[string]json.Number{}, Devices: []device{},
		}
		for r, resource := range f.Pool.Resources {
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
