package listfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

// sinfoCommand prints every column that an offer needs, and cuts none short.
const sinfoCommand = `sinfo -N -o '%N|%c|%m|%G|%T'`

var scontrolStart = regexp.MustCompile(`\A(?:.*\n){0,9}? *NodeName=`)

// readScontrol reads the output of "scontrol show node", with or without -o.
func (s *slurm) readScontrol(text string) error {
	if err := s.checkText(text); err != nil {
		return err
	}
	var (
		fields        map[string]string
		start, number int
	)
	finish := func() error {
		if fields == nil {
			return nil
		}
		for _, key := range []string{"CPUTot", "RealMemory", "State"} {
			if fields[key] == "" {
				return s.at(start).errorf(`node %.80q has no %s; give the whole output of "scontrol show node"`, fields["NodeName"], key)
			}
		}
		return s.add(slurmNode{
			line: start, names: []string{fields["NodeName"]}, cpus: cmp.Or(fields["CPUEfctv"], fields["CPUTot"]), gres: fields["Gres"],
			memory: fields["RealMemory"], systemMemory: fields["MemSpecLimit"], state: fields["State"], reason: fields["Reason"],
		})
	}
	for line := range strings.Lines(text) {
		// The later lines of a reason or a comment are indented, as are all of a node's but the first.
		if number++; strings.HasPrefix(strings.TrimLeft(line, " "), "NodeName=") && (fields["Reason"] == "" || line[0] != ' ') {
			if err := finish(); err != nil {
				return err
			}
			fields, start = map[string]string{}, number
		}
		if fields != nil {
			scanFields(line, fields)
		}
	}
	return finish()
}

// scontrolKeys are those that an offer needs.
var scontrolKeys = []string{"NodeName", "CPUTot", "CPUEfctv", "RealMemory", "MemSpecLimit", "Gres", "State", "Reason"}

// scanFields adds the KEY=VALUE words of a line that are not there yet. What people wrote runs to the end of the
// line, and may look like anything.
func scanFields(line string, fields map[string]string) {
	for word := range strings.FieldsSeq(line) {
		key, value, _ := strings.Cut(word, "=")
		free := key == "Reason" || key == "Comment" || key == "Extra"
		if free {
			_, value, _ = strings.Cut(line, key+"=")
		}
		if _, seen := fields[key]; !seen && slices.Contains(scontrolKeys, key) {
			fields[key] = strings.TrimSpace(value)
		}
		if free {
			return
		}
	}
}

func isNodeList(heading string) bool {
	return fold(heading) == "nodelist" || fold(heading) == "hostnames"
}

// findSinfoHeader returns the header of a table from sinfo. Its separator is a space if its columns are aligned.
func findSinfoHeader(text string) (header, bool) {
	if h, found := findLine(text, isNodeList); found {
		return h, true
	}
	h := header{line: 1, separator: ' '}
	for line := range strings.Lines(text) {
		if h.line > maxTitleLines || len(line) > bound.RowBytes {
			break
		}
		if h.headings = strings.Fields(line); slices.Contains(h.headings, "NODELIST") || slices.Contains(h.headings, "HOSTNAMES") {
			return h, !strings.HasPrefix(line, "#")
		}
		h.line, h.offset = h.line+1, h.offset+len(line)
	}
	return h, false
}

// A sinfoRow has a row's cells by their folded headings.
type sinfoRow map[string]string

func (s *slurm) readSinfo(text string, h header) error {
	if err := s.checkText(text); err != nil {
		return err
	}
	if rows := strings.Count(text[h.offset:], "\n") - 1; rows > bound.Hosts {
		return fmt.Errorf(`%s has %d rows, and the limit is %d; list each node once, as "scontrol show node" does`, s.name, rows, bound.Hosts)
	}
	has := func(names ...string) bool {
		return slices.ContainsFunc(h.headings, func(heading string) bool { return slices.Contains(names, fold(heading)) })
	}
	if !has("cpus", "cpus(a/i/o/t)") || !has("memory") {
		return s.at(h.line).errorf("this table from sinfo does not give the nodes' CPUS and MEMORY; use %s", sinfoCommand)
	}
	if !has("gres") {
		s.notifyOnce("the table has no GRES column, so no GPU is offered; use %s", sinfoCommand)
	}
	if !has("state", "statecomplete") {
		s.notifyOnce("the table has no STATE column, so nodes that are down are offered too; use %s", sinfoCommand)
	}
	number := h.line - 1
	for line := range strings.Lines(text[h.offset:]) {
		if number++; number == h.line || strings.Trim(line, " \t\n"+string(h.separator)) == "" {
			continue
		}
		if err := s.checkLine(number, line); err != nil {
			return err
		}
		row, fits := h.sinfoRow(line)
		if !fits {
			return s.at(number).errorf("the row's cells do not match the header's %d, and may be cut short; use %s", len(h.headings), sinfoCommand)
		}
		if h.separator == ' ' && len(row["gres"]) == sinfoWidth {
			s.notifyOnce("GRES %q fills its column, and may be cut short; use %s", row["gres"], sinfoCommand)
		}
		names, byState := cmp.Or(row["nodelist"], row["hostnames"]), row["cpus(a/i/o/t)"]
		n := slurmNode{
			line: number, names: []string{names}, cpus: row["cpus"], memory: row["memory"], gres: row["gres"],
			state: cmp.Or(row["statecomplete"], row["state"]), reason: row["reason"],
		}
		if n.cpus == "" && !strings.ContainsAny(names, "[,") { // for several nodes, this column has their sum
			n.cpus = byState[strings.LastIndexByte(byState, '/')+1:]
		}
		if n.cpus == "" || n.memory == "" {
			return s.at(number).errorf("the row does not give one node's CPUS and MEMORY; use %s", sinfoCommand)
		}
		if err := s.add(n); err != nil {
			return err
		}
	}
	return nil
}

// sinfoWidth is the width at which "sinfo -O" cuts a cell.
const sinfoWidth = 20

func (h header) sinfoRow(line string) (row sinfoRow, fits bool) {
	cells, last := strings.Fields(line), len(h.headings)-1
	if h.separator != ' ' {
		reader := split(line, h.separator)
		reader.LazyQuotes = true
		cells, _ = reader.Read()
	}
	if len(cells) > last && fold(h.headings[last]) == "reason" {
		cells = append(cells[:last], strings.Join(cells[last:], string(h.separator)))
	}
	if len(cells) != len(h.headings) {
		return nil, false
	}
	row = sinfoRow{}
	for i, heading := range h.headings {
		row[fold(heading)] = trim(cells[i])
	}
	return row, true
}

// isSlurm reports whether a document comes from "sinfo --json", "scontrol show nodes --json" or Slurm's REST API.
func isSlurm(document value) bool {
	isNode := func(v value) bool { return v.has("real_memory") }
	return document.get("sinfo").shape == list || (document.has("meta") && document.get("nodes").shape == list) ||
		isNode(document) || slices.ContainsFunc(document.get("nodes").children, isNode) ||
		(document.shape == list && slices.ContainsFunc(document.children, isNode))
}

// readJSON reads a list of nodes, or since Slurm 23.02 sinfo's list of groups of nodes.
func (s *slurm) readJSON(document value) error {
	items, read := document.children, jsonNode
	switch {
	case document.has("sinfo"):
		items, read = document.get("sinfo").children, s.jsonGroup
	case document.has("nodes"):
		items = document.get("nodes").children
	case document.shape == object:
		items = []value{document}
	}
	if failures := document.get("errors").children; len(failures) > 0 {
		return s.at(failures[0].line).errorf("Slurm reported %.200q, so the list may lack nodes; run the command again",
			cmp.Or(failures[0].get("error").text, failures[0].get("description").text, failures[0].text))
	}
	for _, item := range items {
		n := read(item)
		if len(n.names) == 0 {
			continue
		}
		if slices.Contains(n.names, "") || n.cpus == "" || n.memory == "" {
			return s.at(item.line).errorf(`this node lacks its name, CPUs or memory; use the output of "scontrol show node"`)
		}
		if err := s.add(n); err != nil {
			return err
		}
	}
	return nil
}

// jsonNumber reads a number, which newer versions may wrap: {"set": true, "infinite": false, "number": 64}.
func jsonNumber(v value) string {
	if v.shape == object && v.get("set").text != "false" {
		return v.get("number").text
	}
	return v.text
}

func jsonNode(v value) slurmNode {
	cpus := jsonNumber(v.get("effective_cpus"))
	if cpus == "" || cpus == "0" {
		cpus = jsonNumber(v.get("cpus"))
	}
	state := slices.DeleteFunc(append(v.get("state").texts(), v.get("state_flags").texts()...), func(word string) bool { return word == "" })
	return slurmNode{
		line: v.line, names: []string{v.get("name").text}, cpus: cpus, gres: v.get("gres").text,
		memory: jsonNumber(v.get("real_memory")), systemMemory: jsonNumber(v.get("specialized_memory")),
		state: strings.Join(state, "+"), reason: v.get("reason").text,
	}
}

// jsonGroup reads nodes that sinfo lists together, of whose sizes it gives the least and the most.
func (s *slurm) jsonGroup(v value) slurmNode {
	names := v.get("nodes", "nodes").texts()
	least := func(key string) string {
		low, high := jsonNumber(v.get(key, "minimum")), jsonNumber(v.get(key, "maximum"))
		if low != "" && high != "" && low != high && len(names) > 0 {
			s.notifyOnce(`the nodes listed with %.80q differ in %s, and each is offered with the least; use "scontrol show node"`, names[0], key)
		}
		return cmp.Or(low, high)
	}
	n := slurmNode{
		line: v.line, names: names, cpus: least("cpus"), memory: least("memory"), gres: v.get("gres", "total").text,
		state: strings.Join(v.get("node", "state").texts(), "+"), reason: v.get("reason", "description").text,
	}
	if total, err := strconv.Atoi(jsonNumber(v.get("cpus", "total"))); n.cpus == "" && err == nil && len(names) > 0 {
		n.cpus = strconv.Itoa(total / len(names))
	}
	return n
}
