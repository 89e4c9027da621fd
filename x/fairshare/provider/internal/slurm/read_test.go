package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestAmountsAreReadInSlurmsUnits(t *testing.T) {
	for text, want := range map[string]tres{
		"":                                   {},
		"cpu=2,mem=1.50G,gres/gpu:A100=1":    {cpu: 2, memory: 1536, typed + "a100": 1},
		"mem=20000M,cpu=1K":                  {memory: 20000, cpu: 1024},
		"mem=2T":                             {memory: 2 << 20},
		"mem=100,billing=999999999999999999": {memory: 100, "billing": most},
	} {
		got, err := parseTRES(text)
		require.NoError(t, err)
		require.Equal(t, want, got, text)
	}
	_, err := parseTRES("cpu=lots")
	require.ErrorContains(t, err, `"cpu=lots"`)
}

func row(changes map[string]string) []string {
	fields := strings.Split("7|N/A|N/A|a|PENDING|main|N/A|1000|42|0|1|1|cpu=1,gres/gpu=2|N/A|N/A|N/A|N/A|None", "|")
	for i, name := range jobFields {
		if value, changed := changes[name]; changed {
			fields[i] = value
		}
	}
	return fields
}

func TestARequestNamesAModelOrNot(t *testing.T) {
	for request, anyModel := range map[string]bool{
		"gres:gpu": true, "gres:gpu:2": true, "gres/gpu:2": true, "cpu=2,gres/gpu=2": true, "gpu:2": true, "gres:nic:1,gres:gpu:2": true,
		"gres:gpu:a100": false, "gres:gpu:a100:2": false, "gres/gpu:2080ti:2": false, "gres/gpu:3090:2": false, "cpu=2,gres/gpu:1g.5gb=2": false,
		"gres/gpu:3090=2": false,
	} {
		j, err := parseJob(row(map[string]string{"tres-per-task": request}))
		require.NoError(t, err)
		require.Equal(t, anyModel, j.anyModel, request)
	}
}

func TestATaskOfAnArrayIsNeverNamedByTheArraysNumber(t *testing.T) {
	j, err := parseJob(row(map[string]string{"ArrayTaskID": "0"}))
	require.NoError(t, err)
	require.Equal(t, "7_0", j.id)

	j, err = parseJob(row(map[string]string{"ArrayTaskID": "1-7:3,9%2"}))
	require.NoError(t, err)
	require.Equal(t, []uint64{1, 4, 7, 9}, j.indexes)
	require.EqualValues(t, 2, j.throttle)

	_, err = parseJob(row(map[string]string{"ArrayJobID": "--all"}))
	require.ErrorContains(t, err, "no job's number")
}

func TestOnlyJobsThatLackRoomAreWaiting(t *testing.T) {
	for name, c := range map[string]struct {
		fields  map[string]string
		waiting bool
	}{
		"at its limit": {map[string]string{"Reason": "AssocGrpGRES"}, true},
		"requeued":     {map[string]string{"Reason": "BeginTime", "EligibleTime": "2120", "RestartCnt": "1"}, true},
		"steered":      {map[string]string{"Reason": "BadConstraints", "PriorityLong": "0"}, true},
		"for tomorrow": {map[string]string{"Reason": "BeginTime", "EligibleTime": "90000"}, false},
		"held":         {map[string]string{"Reason": "JobHeldUser", "PriorityLong": "0", "EligibleTime": "N/A"}, false},
		"dependent":    {map[string]string{"Reason": "DependencyNeverSatisfied", "EligibleTime": "N/A"}, false},
	} {
		j, err := parseJob(row(c.fields))
		require.NoError(t, err)
		require.Equal(t, c.waiting, j.waiting(time.Unix(2000, 0)), name)
	}
}

func TestTheFileOfUsers(t *testing.T) {
	read := func(text string) (map[string][]string, error) {
		r := roster{path: filepath.Join(t.TempDir(), "users.yaml"), resolve: func(name string) (string, error) { return strings.ToLower(name), nil }}
		require.NoError(t, os.WriteFile(r.path, []byte(text), 0o600))
		_, err := r.read()
		return r.latest(), err
	}
	users, err := read("\ufeff# who is who\r\nalice: [ben, ann]\r\nALICE: cleo, ann\r\nbob:\r\n  - 007\r\n  - no\r\nidle:\r\n")
	require.NoError(t, err)
	require.Equal(t, map[string][]string{"alice": {"ann", "ben", "cleo"}, "bob": {"007", "no"}, "idle": nil}, users)

	for text, want := range map[string]string{
		"":                              "names no tenant",
		"alice,ann\n":                   "give each tenant a line",
		"alice: [ann]\nalice: [ben]\n":  "already defined",
		"alice: [-i]\n":                 `"-i", of tenant alice`,
		"alice: [\"ann\\nshutdown\"]\n": "not the name of a Unix user",
		"alice: [ann account=root]\n":   "not the name of a Unix user",
	} {
		_, err := read(text)
		require.ErrorContains(t, err, want, text)
	}
}

const soundConfig = `ClusterName = lab
AccountingStorageEnforce = associations,limits
AccountingStorageTRES = cpu,mem,node,gres/gpu,gres/gpu:a100,gres/gpu:H100
SelectType = select/cons_tres
SelectTypeParameters = CR_CORE_MEMORY
DefMemPerCPU = 1024
JobRequeue = 1
TaskPlugin = task/cgroup,task/affinity
ConstrainDevices = yes
`

var pool = types.Pool{Name: "lab", Resources: []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "memory"}, {Name: "gpu", Decimals: 3}}}

func twoModels(t *testing.T, config string) (settings, resources) {
	t.Helper()
	s, err := parseSettings(config, [][]string{{"n1", "main", "gpu:a100:4(S:0-1)"}, {"n2", "main", "nic:1,gpu:H100:2"}, {"n2", "big", "nic:1,gpu:H100:2"}})
	require.NoError(t, err)
	rs, err := mapResources(pool, nil)
	require.NoError(t, err)
	return s, rs
}

func TestEachToothlessSettingIsNamed(t *testing.T) {
	const partitions = "PartitionName=main DefMemPerNode=UNLIMITED"
	s, rs := twoModels(t, soundConfig)
	require.Empty(t, rs.checkSettings(s, partitions))
	for line, want := range map[string]string{
		"AccountingStorageEnforce = associations":            "lacks limits",
		"AccountingStorageTRES = cpu,mem,gres/gpu:a100,node": "lacks gres/gpu,gres/gpu:h100,",
		"SelectType = select/linear":                         "not select/cons_tres",
		"SelectTypeParameters = CR_CORE":                     "does not count memory",
		"DefMemPerCPU = UNLIMITED":                           "all of a node's memory",
		"JobRequeue = 0":                                     "JobRequeue is 0",
		"TaskPlugin = task/none":                             "lacks task/cgroup",
		"ConstrainDevices = no":                              "ConstrainDevices is not set",
	} {
		s, _ := twoModels(t, soundConfig+line)
		faults := rs.checkSettings(s, partitions)
		require.Len(t, faults, 1, line)
		require.Contains(t, faults[0], want)
	}

	faults := checkQOS([][]string{{"normal", "node=4", "DenyOnLimit"}, {"big", "cpu=9", ""}, {"theirs", "cpu=9", ""}},
		map[string]bool{"normal": true, "big": true}, tres{cpu: 0})
	require.Len(t, faults, 2)
	require.Contains(t, faults[0], "QOS normal has DenyOnLimit")
	require.Contains(t, faults[1], "QOS big has a GrpTRES on cpu")
}
