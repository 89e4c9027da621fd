package listfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

const nvidiaGPU = "nvidia.com/gpu"

// commonNames has the folded headings that people give the usual resources.
var commonNames = map[string][]string{
	"cpu":    {"cpu", "cpus", "vcpu", "vcpus", "cores", "cpucores", "cpucount", "numcpu", "numcpus", "ncpus", "#cpus", "#cores"},
	"memory": {"memory", "mem", "ram"},
	"gpu":    {"gpu", "gpus", "gpucount", "numgpu", "numgpus", "ngpus", "#gpus", nvidiaGPU},
}

// commonName returns cpu, memory or gpu for another word for it, and otherwise nothing.
func commonName(name string) string {
	folded := fold(name)
	for common, others := range commonNames { // the lists have no word in common
		if slices.Contains(others, folded) {
			return common
		}
	}
	return ""
}

// units has the suffix for each folded unit that a heading may name. That of a plain count is empty.
var units = map[string]string{
	"ki": "Ki", "kib": "Ki", "mi": "Mi", "mib": "Mi", "gi": "Gi", "gib": "Gi", "ti": "Ti", "tib": "Ti",
	"kb": "k", "mb": "M", "gb": "G", "g": "G", "tb": "T",
	"milli": "m", "millis": "m", "millicores": "m",
	"b": "", "bytes": "", "cores": "", "threads": "", "count": "", "cards": "", "#": "",
}

var unitHeading = regexp.MustCompile(`^(.+?)(?:\s*[(\[]\s*(?:in )?([\pL#]+)\s*[)\]]|(?:\s+in\s+|[\s_/,-]+)(\pL+)|([KMGT]i?B))$`)

// splitUnit divides a heading such as "Memory (GiB)" or cpu_milli into its name and the suffix of its amounts.
func (f *file) splitUnit(text string) (name, suffix string) {
	match := unitHeading.FindStringSubmatch(norm.NFKC.String(text))
	if match == nil {
		return text, ""
	}
	unit := match[2] + match[3] + match[4]
	suffix, known := units[fold(unit)]
	if unit == "m" && commonName(match[1]) != "memory" {
		suffix, known = "m", true
	}
	if !known {
		return text, ""
	}
	if len(suffix) == 1 && suffix != "m" {
		f.notifyOnce("%.80q is read in powers of 1000; for powers of 1024, write %siB in the heading", text, strings.ToUpper(suffix))
	}
	return match[1], suffix
}

// amount reads a heading as that of a resource, with or without a unit.
func (f *file) amount(text string) (h heading, found bool) {
	h.field = fieldAmount
	if h.of, found = f.known(text); found {
		return h, true
	}
	if !strings.Contains(text, ".") { // example.com/gpu-count is a name
		text, h.unit = f.splitUnit(text)
	}
	if h.of, found = f.known(text); !found && !f.pooled() {
		h.of, found = ownName(text)
	}
	return h, found
}

// resource returns the pool's resource that a name means, or without a pool the name itself.
func (f *file) resource(name string) (string, error) {
	if known, found := f.known(name); found {
		return known, nil
	}
	if f.pooled() {
		return "", fmt.Errorf("unknown resource %.80q; use %s", trim(name), strings.Join(f.Resources, ", "))
	}
	if own, valid := ownName(name); valid {
		return own, nil
	}
	return "", fmt.Errorf("%.80q is not the name of a resource; give it in one word", trim(name))
}

var resourcePattern = regexp.MustCompile(`^\pL[\pL\pN./_-]{0,62}$`)

// ownName returns what a resource is called where no pool has named it. A word in lower case stays as it is.
func ownName(text string) (string, bool) {
	name := norm.NFKC.String(trim(text))
	valid := resourcePattern.MatchString(name)
	switch common := commonName(name); {
	case valid && (name == strings.ToLower(name) || strings.Contains(name, "/") || strings.HasPrefix(name, "hugepages-")):
		return name, true // Kubernetes' names have capitals
	case common != "":
		return common, true
	case valid:
		return strings.ToLower(name), true
	default:
		return "", false
	}
}

// known finds a name among the pool's resources: as it is, in another case, or as another word for the same.
func (f *file) known(name string) (string, bool) {
	resource, seen := f.spelled[name]
	if !seen {
		if resource = f.findResource(name); len(f.spelled) < bound.Columns {
			f.spelled[name] = resource
		}
	}
	return resource, resource != ""
}

func (f *file) findResource(name string) string {
	if name = norm.NFKC.String(trim(name)); slices.Contains(f.Resources, name) {
		return name
	}
	for _, spell := range []func(string) string{fold, commonName} {
		spelling := spell(name)
		matches := slices.DeleteFunc(slices.Clone(f.Resources), func(known string) bool { return spell(known) != spelling })
		if spelling != "" && len(matches) == 1 {
			return matches[0]
		}
	}
	return ""
}
