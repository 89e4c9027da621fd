package types

import (
	"strings"
	"time"
	"unicode/utf8"
)

// ValidateMember checks a member's roles, weight and profile against the pool's weighting. Whether its group
// exists is left to the chain.
func (p Pool) ValidateMember(m Member) error {
	weighted := p.HasMembers() && m.Tenant
	switch {
	case !m.Provider && !m.Tenant:
		return ErrInvalidMember.Wrap("no role given; admit the account as a provider, a tenant or both, or remove the member")
	case weighted && (m.Weight < 1 || m.Weight > MaxWeight):
		return ErrInvalidMember.Wrapf("the weight is %d; a tenant of pool %s needs one from 1 to %d", m.Weight, p.Name, uint64(MaxWeight))
	case !weighted && m.Weight != 0:
		return ErrInvalidMember.Wrap("only a tenant of a pool with assigned weighting has a weight; leave it out")
	case m.Profile == nil:
		return nil
	}
	return p.validateProfile(*m.Profile)
}

func (p Pool) validateProfile(profile Profile) error {
	if name := profile.Name; !utf8.ValidString(name) || utf8.RuneCountInString(name) > MaxMemberName || strings.ContainsFunc(name, unprintable) {
		return ErrInvalidMember.Wrapf("name %+.80q: use up to %d printable characters", name, MaxMemberName)
	}
	if !p.HasMembers() && (profile.Group != "" || len(profile.Limit) > 0) {
		return ErrInvalidMember.Wrapf("pool %s is an auction; groups and limits need assigned weighting", p.Name)
	}
	if profile.Group != "" {
		if err := ValidateName(profile.Group); err != nil {
			return err
		}
	}
	return p.validateLimit(profile.Limit)
}

// unprintable reports the characters that control a terminal, or hide or reorder text. They are listed here because
// the tables of package unicode change with the Go release, and nodes must agree.
func unprintable(c rune) bool {
	for _, span := range [][2]rune{
		{0, 0x1f},
		{0x7f, 0x9f},
		{0xad, 0xad},
		{0x61c, 0x61c},
		{0x200b, 0x200b},
		{0x200e, 0x200f},
		{0x2028, 0x202e},
		{0x2060, 0x206f},
		{0xfeff, 0xfeff},
		{0xfff9, 0xffff},
		{0xe0000, 0xe007f},
	} {
		if c >= span[0] && c <= span[1] {
			return true
		}
	}
	return false
}

// ValidateGroup checks one group. Its place in the tree is left to the chain.
func (p Pool) ValidateGroup(g Group) error {
	if !p.HasMembers() {
		return ErrInvalidGroup.Wrapf("pool %s is an auction; groups need assigned weighting", p.Name)
	}
	if err := ValidateName(g.Name); err != nil {
		return err
	}
	if g.Parent != "" {
		if err := ValidateName(g.Parent); err != nil {
			return err
		}
	}
	switch {
	case g.Parent == g.Name:
		return ErrInvalidGroup.Wrapf("%s would belong to itself, which is a cycle; name another group, or none", g.Name)
	case g.Weight < 1 || g.Weight > MaxWeight:
		return ErrInvalidGroup.Wrapf("the weight is %d; give one from 1 to %d", g.Weight, uint64(MaxWeight))
	}
	return p.validateLimit(g.Limit)
}

func (p Pool) validateLimit(limit []Amount) error {
	if _, err := p.Vector(limit); err != nil {
		return err
	}
	for _, a := range limit {
		if a.Amount > MaxTaskAmount {
			return ErrInvalidAmount.Wrapf("the limit on %s is %d stored units; give at most %d, or leave it out", a.Resource, a.Amount, uint64(MaxTaskAmount))
		}
	}
	return nil
}

func (p Pool) validateHistory() error {
	h := p.Settings.History
	if h == nil || *h == (History{}) {
		return nil
	}
	switch shortest := max(p.Settings.RoundDuration, time.Millisecond); {
	case !p.HasMembers():
		return ErrInvalidPool.Wrap("an auction has no history, since a bid that loses keeps its tokens; " +
			"leave out the turn, half-life and guarantee, or use assigned weighting")
	case h.Turn == 0 || h.HalfLife == 0:
		return ErrInvalidPool.Wrap("history needs both a turn and a half-life, and a guarantee needs history; give both or neither")
	case h.Turn < shortest:
		return ErrInvalidPool.Wrapf("a turn of %s is shorter than a round; give at least %s", h.Turn, shortest)
	case h.Turn > MaxRoundDuration:
		return ErrInvalidPool.Wrapf("the turn lasts %s; give at most %s", h.Turn, MaxRoundDuration)
	case h.HalfLife < 0 || h.HalfLife > MaxHalfLife:
		return ErrInvalidPool.Wrapf("the half-life is %s; give a time above 0 and at most %s", h.HalfLife, MaxHalfLife)
	case h.HalfLife/h.Turn > MaxHalfLifeTurns:
		return ErrInvalidPool.Wrapf("the half-life is more than %d turns; shorten it, or lengthen the turn", MaxHalfLifeTurns)
	case h.Guarantee > 100:
		return ErrInvalidPool.Wrapf("the guarantee is %d%%; give 0 to 100", h.Guarantee)
	}
	return nil
}

// Admission returns what an account may do in the pool, from its Member record, which is zero if it has
// none. The admin is always admitted, with a weight of 1 until it gives itself another.
func (p Pool) Admission(m Member, isAdmin bool) Member {
	m.Provider = m.Provider || isAdmin || p.Settings.Open
	m.Tenant = m.Tenant || isAdmin || (!p.Settings.RestrictTenants && !p.HasMembers())
	if isAdmin && p.HasMembers() {
		m.Weight = max(m.Weight, 1)
	}
	return m
}

// Updated returns the member as MsgSetMember leaves it. Without a profile it keeps its own, and an empty one
// clears it.
func (m Member) Updated(given Member) Member {
	given.Profile = keptOrGiven(m.Profile, given.Profile)
	return given
}
