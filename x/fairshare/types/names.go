package types

import "regexp"

// Names are safe as they stand in a URL path, a JSON string, a shell word and a Kubernetes label.
var (
	poolName     = regexp.MustCompile(`^[a-z0-9]([a-z0-9-]{0,30}[a-z0-9])?$`)
	entryName    = regexp.MustCompile(`^[a-zA-Z0-9]([a-zA-Z0-9._-]{0,61}[a-zA-Z0-9])?$`)
	labelKey     = regexp.MustCompile(`^[a-zA-Z0-9]([a-zA-Z0-9./_-]{0,61}[a-zA-Z0-9])?$`)
	resourceName = regexp.MustCompile(`^[a-z]([a-zA-Z0-9./_-]{0,61}[a-zA-Z0-9])?$`)
)

// ValidatePoolName checks the name of a pool.
func ValidatePoolName(name string) error {
	if !poolName.MatchString(name) {
		return ErrInvalidName.Wrapf(
			"pool name %.80q: use 1 to 32 lower-case letters, digits and hyphens, with no hyphen first or last", name)
	}
	return nil
}

// ValidateName checks the name of an offer, a bid or a group.
func ValidateName(name string) error {
	if !entryName.MatchString(name) {
		return ErrInvalidName.Wrapf(
			"%.80q: use 1 to 63 letters, digits, hyphens, dots and underscores, with a letter or digit first and last", name)
	}
	return nil
}

// ValidateResourceName checks the name of a resource.
func ValidateResourceName(name string) error {
	if !resourceName.MatchString(name) {
		return ErrInvalidName.Wrapf(
			"resource name %.80q: use 1 to 63 letters, digits, hyphens, dots, slashes and underscores, "+
				"with a lower-case letter first and a letter or digit last", name)
	}
	return nil
}
