package slurm

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// checkAge is how often the cluster's settings are checked after the start.
const checkAge = 10 * time.Minute

// check says which of the cluster's settings would make the limits toothless.
func (e *enforcer) check(ctx context.Context, v view) error {
	if time.Since(e.checked) < checkAge {
		return nil
	}
	qos, err := table(ctx, "|", 3, "sacctmgr", "-nP", "show", "qos", "format=Name,GrpTRES,Flags")
	if err != nil {
		return err
	}
	partitions, err := run(ctx, "", "scontrol", "--all", "--oneliner", "show", "partitions")
	if err != nil {
		return err
	}
	faults := append(e.resources.checkSettings(v.settings, partitions), checkQOS(qos, e.usableQOS(v.tree, partitions), v.none)...)
	for i, fault := range faults {
		faults[i] = "Slurm's settings: " + fault
	}
	e.faults.Set(e.Log, faults)
	e.checked = time.Now()
	return nil
}

func (rs resources) checkSettings(s settings, partitions string) (faults []string) {
	sold := rs.sold()
	unless := func(sound bool, fault string) {
		if !sound {
			faults = append(faults, fault)
		}
	}
	enforce, parameters := s.list("AccountingStorageEnforce"), strings.ToLower(s.values["SelectTypeParameters"])
	unless(slices.Contains(enforce, "limits") || slices.Contains(enforce, "safe") || slices.Contains(enforce, "all"),
		"AccountingStorageEnforce lacks limits, so no limit keeps a job from starting; set it to associations,limits")
	unless(s.values["SelectType"] == "select/cons_tres",
		"SelectType is not select/cons_tres, so jobs are not given single CPUs and GPUs")
	unless(!sold[memory] || strings.Contains(parameters, "memory"),
		"SelectTypeParameters does not count memory, so its limit has no effect; set it to CR_Core_Memory")
	unless(!sold[memory] || hasDefaultMemory(s, partitions),
		"neither DefMemPerCPU nor DefMemPerNode is set, so a job without --mem asks for all of a node's memory, and waits for a lease that large")
	unless(s.values["JobRequeue"] != "0",
		"JobRequeue is 0, so only jobs submitted with --requeue can be made to give way")

	needed := sortedKeys(sold)
	if models := sortedKeys(s.gpus()); len(models) > 0 {
		needed = append(needed, gpu)
		for _, model := range models {
			needed = append(needed, typed+model)
		}
	}
	slices.Sort(needed)
	untracked := slices.DeleteFunc(slices.Compact(needed), func(name string) bool { return slices.Contains(s.tracked, name) })
	unless(len(untracked) == 0, fmt.Sprintf("AccountingStorageTRES lacks %s, so there is no limit on that", strings.Join(untracked, ",")))

	confines := strings.Contains(s.values["TaskPlugin"], "cgroup")
	unless(confines, "TaskPlugin lacks task/cgroup, so a job can use CPUs, memory and GPUs that it did not ask for")
	for _, key := range []string{"ConstrainCores", "ConstrainRAMSpace", "ConstrainDevices"} {
		unless(!confines || s.values[key] != "no", key+" is not set in cgroup.conf, so a job can use more than it asked for")
	}
	return faults
}

func hasDefaultMemory(s settings, partitions string) bool {
	if number(s.values["DefMemPerCPU"]) > 0 || number(s.values["DefMemPerNode"]) > 0 {
		return true
	}
	return !strings.Contains(partitions, "DefMemPerNode=UNLIMITED")
}

// usableQOS returns those that a partition has, or that a tenant's job may ask for.
func (c *Cluster) usableQOS(t tree, partitions string) map[string]bool {
	usable := map[string]bool{}
	add := func(list string) {
		for name := range strings.SplitSeq(list, ",") {
			usable[strings.TrimPrefix(name, "+")] = true
		}
	}
	for word := range strings.FieldsSeq(partitions) {
		if name, is := strings.CutPrefix(word, "QoS="); is {
			add(name)
		}
	}
	add(t.accounts["root"].qos)
	add(t.accounts[c.Parent].qos)
	for name, a := range t.accounts {
		if c.owner(t, name) != "" {
			add(a.qos)
		}
	}
	for _, a := range t.users {
		if c.owner(t, a.account) != "" {
			add(a.qos)
		}
	}
	return usable
}

// checkQOS takes rows of a name, its GrpTRES and its flags.
func checkQOS(rows [][]string, usable map[string]bool, limited tres) (faults []string) {
	for _, row := range rows {
		if !usable[row[0]] {
			continue
		}
		limits, _ := parseTRES(row[1]) // one that cannot be read is not reported
		overridden := slices.DeleteFunc(sortedKeys(limits), func(name string) bool { _, is := limited[name]; return !is })
		if len(overridden) > 0 {
			faults = append(faults, fmt.Sprintf("QOS %s has a GrpTRES on %s, which overrides the accounts' limits", row[0], strings.Join(overridden, ",")))
		}
		if strings.Contains(row[2], "DenyOnLimit") {
			faults = append(faults, fmt.Sprintf("QOS %s has DenyOnLimit, so a job is refused, and does not wait, while its tenant has no lease", row[0]))
		}
	}
	return faults
}
