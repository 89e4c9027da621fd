package simfile

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// Resume reads an earlier result, and goes on from its leases and its history.
func (p *Problem) Resume(files listfile.Reader, path string) error {
	text, err := files.Text(path)
	if err != nil {
		return err
	}
	if err := p.resume(text); err != nil {
		return fmt.Errorf("%s: %w", listfile.Name(path), bound.Error(err))
	}
	return nil
}

func (p *Problem) resume(text string) error {
	result, err := decode[struct {
		Claims []struct {
			ID     string  `json:"id"`
			Tasks  number  `json:"tasks"`
			Leases []lease `json:"leases"`
		} `json:"claims"`
		Members []history `json:"members"`
		Groups  []history `json:"groups"`
	}](text, false)
	if err != nil {
		return err
	}
	notResult := errors.New(`this is not a result; save one with "sim allocate --output json"`)
	if result.Claims == nil {
		return notResult
	}

	for i := range p.Round.Bids {
		p.Round.Bids[i].Leases, p.Round.Bids[i].Devices = nil, nil
	}
	claims, offers, seen := indexOf(p.Claims), indexOf(p.Offers), index{}
	p.Lost.SetUint64(0)
	for i, c := range result.Claims {
		if c.Tasks == "" && c.Leases == nil {
			return notResult
		}
		standing := offers
		bid, stands := claims[c.ID]
		if !stands {
			standing = nil
		}
		leases, devices, err := p.standingLeases(c.Leases, standing)
		if err = cmp.Or(seen.add("id", c.ID), err); err != nil {
			return locate("", "claim", i, c.ID, err)
		}
		if stands {
			p.Round.Bids[bid].Leases, p.Round.Bids[bid].Devices = leases, devices
		}
	}
	return p.resumeHistory(result.Members, result.Groups)
}

// standingLeases returns the leases on known offers, in their order, and counts the others as lost.
func (p *Problem) standingLeases(list []lease, offers index) (leases []market.Lease, devices []market.DeviceLease, _ error) {
	seen := index{}
	for i, l := range list {
		o, known := offers[l.Offer]
		tasks, on, err := l.read(o)
		if err = cmp.Or(seen.add("offer", l.Offer), err); err != nil {
			return nil, nil, locate("", "lease", i, l.Offer, err)
		}
		if !known {
			p.Lost.Add(&p.Lost, new(big.Int).SetUint64(tasks))
		} else if tasks > 0 {
			leases, devices = append(leases, market.Lease{Offer: o, Tasks: tasks}), append(devices, on...)
		}
	}
	slices.SortFunc(leases, func(a, b market.Lease) int { return cmp.Compare(a.Offer, b.Offer) })
	slices.SortFunc(devices, func(a, b market.DeviceLease) int { return cmp.Or(a.Offer-b.Offer, a.Device-b.Device) })
	return leases, devices, nil
}

func (l lease) read(offer int) (tasks uint64, devices []market.DeviceLease, err error) {
	if l.Tasks == "" {
		return 0, nil, errors.New(`"tasks" is missing`)
	}
	if tasks, err = l.Tasks.count("tasks", 0, allocate.MaxAmount); err != nil || len(l.Devices) == 0 {
		return tasks, nil, err
	}
	left := tasks
	for _, d := range l.Devices {
		device, errDevice := d.Device.count("device", 0, place.MaxDevices-1)
		on, errTasks := d.Tasks.count("tasks", 0, allocate.MaxAmount)
		switch {
		case errDevice != nil || errTasks != nil:
			return 0, nil, fmt.Errorf("devices: %w", cmp.Or(errDevice, errTasks))
		case d.Device == "" || on == 0 || slices.ContainsFunc(devices, func(e market.DeviceLease) bool { return e.Device == int(device) }):
			return 0, nil, errors.New(`devices: give each "device" once, with 1 or more "tasks"`)
		case on > left:
			return 0, nil, fmt.Errorf("its devices have more than its %d tasks; make them add up", tasks)
		}
		left, devices = left-on, append(devices, market.DeviceLease{Offer: offer, Device: int(device), Tasks: on})
	}
	if left > 0 {
		return 0, nil, fmt.Errorf("its devices have %d of its %d tasks; make them add up", tasks-left, tasks)
	}
	return tasks, devices, nil
}

func indexOf(names []string) index {
	x := make(index, len(names))
	for i, name := range names {
		x[name] = i
	}
	return x
}
