package types

import (
	"slices"
	"strings"
)

// LabelKeys returns the keys of the labels that the pool's offers may have.
func (p Pool) LabelKeys() []string {
	if p.Settings.Hardware == nil {
		return nil
	}
	return p.Settings.Hardware.LabelKeys
}

// Matches reports whether labels meet every requirement of a selector, as they would in Kubernetes.
func Matches(selector []Requirement, labels []Label) bool {
	for _, r := range selector {
		i := slices.IndexFunc(labels, func(l Label) bool { return l.Key == r.Key })
		found := i >= 0 && (!r.takesValues() || slices.Contains(r.Values, labels[i].Value))
		if found != (r.Operator == OPERATOR_IN || r.Operator == OPERATOR_EXISTS) {
			return false
		}
	}
	return true
}

func (r Requirement) takesValues() bool {
	return r.Operator == OPERATOR_IN || r.Operator == OPERATOR_NOT_IN
}

// ValidateLabels checks an offer's labels against the pool's keys. The chain also refuses a kind beyond MaxKinds.
func (p Pool) ValidateLabels(labels []Label) error {
	for i, label := range labels {
		if err := p.checkLabelKey(label.Key); err != nil {
			return err
		}
		if slices.ContainsFunc(labels[:i], func(l Label) bool { return l.Key == label.Key }) {
			return ErrInvalidLabel.Wrapf("%s is given twice; give each key once", label.Key)
		}
		if err := validateLabelValue(label.Key, label.Value); err != nil {
			return err
		}
	}
	return nil
}

// ValidateSelector checks a bid's selector against the pool's keys. One that no offer meets is valid.
func (p Pool) ValidateSelector(selector []Requirement) error {
	if len(selector) > MaxRequirements {
		return ErrInvalidLabel.Wrapf("the selector has %d requirements; give at most %d", len(selector), MaxRequirements)
	}
	values, size := 0, 0
	for _, r := range selector {
		if err := p.validateRequirement(r); err != nil {
			return err
		}
		values, size = values+len(r.Values), size+len(r.Key)
		for _, value := range r.Values {
			size += len(value)
		}
	}
	if values > MaxSelectorValues || size > MaxSelectorBytes {
		return ErrInvalidLabel.Wrapf("the selector has %d values, and %d characters in its keys and values; give at most %d and %d",
			values, size, MaxSelectorValues, MaxSelectorBytes)
	}
	return nil
}

func (p Pool) validateRequirement(r Requirement) error {
	if err := p.checkLabelKey(r.Key); err != nil {
		return err
	}
	switch {
	case r.Operator < OPERATOR_IN || r.Operator > OPERATOR_DOES_NOT_EXIST:
		return ErrInvalidLabel.Wrapf("unknown operator %d for %s; use in, not in, exists or does not exist", r.Operator, r.Key)
	case r.takesValues() && len(r.Values) == 0:
		return ErrInvalidLabel.Wrapf("the selector lists no values of %s; give at least one", r.Key)
	case !r.takesValues() && len(r.Values) > 0:
		return ErrInvalidLabel.Wrapf("the selector asks only whether %s exists; leave out its values", r.Key)
	}
	for _, value := range r.Values {
		if err := validateLabelValue(r.Key, value); err != nil {
			return err
		}
	}
	return nil
}

func (p Pool) checkLabelKey(key string) error {
	switch keys := p.LabelKeys(); {
	case len(keys) == 0:
		return ErrInvalidLabel.Wrapf("pool %s has no label keys; leave out %.80q, or ask its admin to add that key", p.Name, key)
	case !slices.Contains(keys, key):
		return ErrInvalidLabel.Wrapf("pool %s has no label key %.80q; it has %s", p.Name, key, strings.Join(keys, ", "))
	}
	return nil
}

func validateLabelKeys(keys []string) error {
	if len(keys) > MaxLabelKeys {
		return ErrInvalidLabel.Wrapf("the pool has %d label keys; give at most %d", len(keys), MaxLabelKeys)
	}
	for i, key := range keys {
		if !labelKey.MatchString(key) {
			return ErrInvalidLabel.Wrapf(
				"key %.80q: use 1 to 63 letters, digits, hyphens, dots, slashes and underscores, with a letter or digit first and last", key)
		}
		if slices.Contains(keys[:i], key) {
			return ErrInvalidLabel.Wrapf("%s is given twice; give each key once", key)
		}
	}
	return nil
}

// validateLabelValue refuses the empty value, which Kubernetes allows but its selectors cannot spell in a list.
func validateLabelValue(key, value string) error {
	if !entryName.MatchString(value) {
		return ErrInvalidLabel.Wrapf(
			"%s is %.80q; use 1 to 63 letters, digits, hyphens, dots and underscores, with a letter or digit first and last", key, value)
	}
	return nil
}
