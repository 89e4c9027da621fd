package review

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/settings"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A field is one setting of a pool, a member or a group, in words. Its value is empty for none.
type field struct{ name, value string }

// listed says each field that has a value.
func listed(fields []field) (words []string) {
	for _, f := range fields {
		if f.value != "" {
			words = append(words, fmt.Sprintf("  %s: %s", f.name, f.value))
		}
	}
	return words
}

// changed says each field that differs.
func changed(old, next []field) (words []string) {
	for i, f := range next {
		if f != old[i] {
			words = append(words, fmt.Sprintf("  %s: %s, in place of %s", f.name, cmp.Or(f.value, "none"), cmp.Or(old[i].value, "none")))
		}
	}
	if len(words) == 0 {
		return []string{"  nothing: it is so already"}
	}
	return words
}

func poolFields(pool types.Pool) (fields []field) {
	for _, s := range settings.Pool {
		fields = append(fields, field{s.Name, s.Words(pool)})
	}
	return fields
}

// PoolWords says what a new pool is.
func PoolWords(pool types.Pool) []string {
	resources := make([]string, len(pool.Resources))
	for r, resource := range pool.Resources {
		if resources[r] = resource.Name; resource.Decimals > 0 {
			resources[r] += fmt.Sprintf(" (in steps of %s)", view.Resource(pool, resource.Name).Format(1))
		}
	}
	return append([]string{
		fmt.Sprintf("Create pool %s, with you as its admin.", pool.Name),
		fmt.Sprintf("It shares %s, is paid in %s, and has %s weighting.",
			and(resources), pool.Denom, view.Weighting(pool.Weighting)),
		"That is fixed. You can change the rest later:",
	}, listed(poolFields(pool))...)
}

// SettingsWords says which of a pool's settings change.
func SettingsWords(old, next types.Pool) []string {
	return append([]string{fmt.Sprintf("Change in pool %s, from its next round:", next.Name)}, changed(poolFields(old), poolFields(next))...)
}

// PoolNotices points out the choices that are easily missed in a new pool.
func PoolNotices(pool types.Pool) []Notice {
	var n notices
	if pool.IsAuction() && pool.Settings.Pricing == types.PRICING_UNSPECIFIED {
		n.add("pricing is proportional, where a bid that wants more than there is pays its whole spend even with no rival; " +
			"most pools should choose --pricing second-price, where it pays only for the demand that it keeps out")
	}
	for _, r := range pool.Resources {
		// Thousandths are how Kubernetes counts. Anything else is more likely a machine's size.
		if r.Decimals != 0 && r.Decimals != 3 {
			n.add("%[1]s:%[2]d counts %[1]s in steps of %[3]s, and does not mean %[2]d of them: how many there are comes from the offers. "+
				"Write %[1]s for whole units, or %[1]s:3 for thousandths", r.Name, r.Decimals, view.Resource(pool, r.Name).Format(1))
		}
	}
	return append(n, DeviceNotices(pool)...)
}

// DeviceNotices points out a pool that would lease parts of GPUs without knowing of single cards.
func DeviceNotices(pool types.Pool) []Notice {
	var n notices
	r := slices.IndexFunc(pool.Resources, func(r types.Resource) bool { return isGPU(r.Name) && r.Decimals > 0 })
	if r >= 0 && cmp.Or(pool.Settings.Hardware, &types.Hardware{}).Devices == "" {
		n.add("%[1]s can be leased in fractions, and without --devices %[1]s a machine may get tasks that fit its total but not its single cards",
			pool.Resources[r].Name)
	}
	return n
}
