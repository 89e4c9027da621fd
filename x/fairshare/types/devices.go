package types

// Devices returns the position of the resource that comes as devices, and the stored units in one device. The
// size is 0 if the pool has no devices.
func (p Pool) Devices() (resource int, size uint64) {
	if p.Settings.Hardware == nil || p.Settings.Hardware.Devices == "" {
		return 0, 0
	}
	r, err := p.ResourceIndex(p.Settings.Hardware.Devices)
	if err != nil {
		return 0, 0
	}
	return r, p.Resources[r].Unit()
}

// Unit returns the stored units in one whole unit.
func (r Resource) Unit() uint64 {
	unit := uint64(1)
	for range min(r.Decimals, MaxDecimals) {
		unit *= 10
	}
	return unit
}

func (p Pool) validateHardware() error {
	hardware := p.Settings.Hardware
	if hardware == nil {
		return nil
	}
	if hardware.Devices != "" {
		if _, err := p.ResourceIndex(hardware.Devices); err != nil {
			return err
		}
	}
	return validateLabelKeys(hardware.LabelKeys)
}

func (p Pool) validateOfferedDevices(capacity []uint64) error {
	switch r, size := p.Devices(); {
	case size == 0:
		return nil
	case capacity[r]%size != 0:
		return ErrInvalidOffer.Wrapf("%s is %s, and comes as devices in pool %s; offer a whole number",
			p.Resources[r].Name, p.Resources[r].text(capacity[r]), p.Name)
	case capacity[r]/size > MaxDevices:
		return ErrInvalidOffer.Wrapf("%s is %d devices and one offer holds at most %d; split the offer",
			p.Resources[r].Name, capacity[r]/size, MaxDevices)
	}
	return nil
}

func (p Pool) validateTaskDevices(task []uint64) error {
	switch r, size := p.Devices(); {
	case size == 0:
		return nil
	case task[r] > size && task[r]%size != 0:
		return ErrInvalidBid.Wrapf("%s is %s, and comes as devices in pool %s; ask for a part of one or a whole number",
			p.Resources[r].Name, p.Resources[r].text(task[r]), p.Name)
	case task[r]/size > MaxDevices:
		return ErrInvalidBid.Wrapf("%s is %d devices and one offer holds at most %d; ask for smaller tasks",
			p.Resources[r].Name, task[r]/size, MaxDevices)
	}
	return nil
}
