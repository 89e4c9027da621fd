package slurm

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const a100, h100 = typed + "a100", typed + "h100"

var alice = "fair1" + strings.Repeat("q", 38)

func TestLimitsAreTheLeasesByModel(t *testing.T) {
	s, rs := twoModels(t, soundConfig)
	lease := func(owner, offer string, tasks uint64, task ...uint64) types.BidLease {
		return types.BidLease{Owner: owner, Offer: offer, Tasks: tasks, Task: pool.Amounts(task)}
	}
	labelled := lease("bob", "rack-2", 1, 1000, 1<<30, 1000)
	labelled.Labels = []types.Label{{Key: "model", Value: "H100"}}
	limits, warnings := rs.leaseLimits(s, rs.limited(s, nil), []types.BidLease{
		lease("alice", "n1", 4, 1500, 1<<30, 500), lease("alice", "n2", 1, 2000, 1<<29, 1000), labelled, lease("carol", "n1", 1, 0, 1<<20, 500),
	})
	require.Equal(t, map[string]tres{
		"alice": {cpu: 8, memory: 4608, gpu: 3, a100: 2, h100: 1},
		"bob":   {cpu: 1, memory: 1024, gpu: 1, a100: 0, h100: 1},
		"carol": {cpu: 0, memory: 1, gpu: 0, a100: 0, h100: 0},
	}, limits)
	require.Len(t, warnings, 3)
	require.Contains(t, warnings[0], "tenant carol: its leases have no cpu")
	require.Contains(t, warnings[1], "0.5 of gres/gpu and are paid for")
}

func TestWhatAPoolDoesNotSell(t *testing.T) {
	s, _ := twoModels(t, soundConfig)
	cpus, err := mapResources(types.Pool{Resources: pool.Resources[:1]}, nil)
	require.NoError(t, err)
	require.Equal(t, []string{cpu, gpu, a100, h100}, cpus.limited(s, nil), "GPUs are not left unlimited")

	value, _ := grpTRES(noLease([]string{gpu}), tres{gpu: 2})
	require.Equal(t, "gres/gpu=2,cpu=-1", value, "a lease in a pool without CPUs lifts their limit of 0")
	_, differs := grpTRES(tres{gpu: 2, cpu: 64, "billing": 9}, tres{gpu: 2})
	require.False(t, differs, "an admin's own limits stay")

	for _, name := range []string{"", "gres/tpu set", "gres/a,cpu"} {
		_, err = mapResources(types.Pool{Resources: []types.Resource{{Name: "tpu"}}}, map[string]string{"tpu": name})
		require.ErrorContains(t, err, "--slurm-tres tpu=gres/tpu")
	}
}

func TestOnlyTenantsAccountsAndJobsAreTouched(t *testing.T) {
	ours, moved := "fs-"+alice, "fs-"+alice+"x"
	e := &enforcer{Cluster: &Cluster{Config: Config{Parent: "fs"}, roster: &roster{}}}
	accounts := tree{accounts: map[string]account{
		"root": {}, "fs": {parent: "root"}, ours: {parent: "fs"}, "team": {parent: ours}, "fs-staff": {parent: "fs"}, moved: {parent: "root"},
	}}
	leased := map[string]tres{alice + "x": {cpu: 1}, "a set GrpTRES=cpu=-1\n" + alice: {cpu: 1}, "-" + alice: {cpu: 1}, "a," + alice: {cpu: 1}}
	limits, warnings := e.accountLimits(view{tree: accounts, none: tres{cpu: 0}}, leased)
	require.Equal(t, map[string]tres{ours: {cpu: 0}}, limits)
	require.Len(t, warnings, 4)

	jobs := []job{
		{id: "1", account: ours},
		{id: "2", account: "team"},
		{id: "3", account: "fs-staff"},
		{id: "4", account: moved},
		{id: "5", account: "fs"},
		{id: "6", leader: "6", account: ours},
		{id: "7", leader: "6", account: "root"},
	}
	require.Equal(t, map[string][]job{ours: jobs[:2]}, e.jobsByOwner(accounts, jobs))
}

func started(id int, holds tres) job {
	name := fmt.Sprint(id)
	return job{id: name, family: name, state: "RUNNING", start: time.Unix(int64(id), 0), requeueable: true, tres: holds}
}

func ids(jobs []job) (ids []string) {
	for _, j := range jobs {
		ids = append(ids, j.id)
	}
	return ids
}

func TestTheNewestJobsThatHelpAreChosen(t *testing.T) {
	jobs := []job{started(1, tres{a100: 1}), started(2, tres{a100: 4}), started(3, tres{a100: 1}), started(4, tres{h100: 1}), started(5, tres{cpu: 1})}
	for limit, want := range map[uint64][]string{6: nil, 5: {"3"}, 3: {"2"}, 1: {"3", "2"}, 0: {"3", "2", "1"}} {
		chosen, _ := choose(jobs, tres{cpu: 1, a100: limit, h100: 1}, false)
		require.Equal(t, want, ids(chosen), limit)
	}

	jobs[2].requeueable = false
	chosen, stuck := choose(jobs, tres{a100: 0}, false)
	require.Equal(t, []string{"2", "1"}, ids(chosen))
	require.Equal(t, []string{"3"}, ids(stuck))
	chosen, _ = choose(jobs, tres{a100: 5}, true)
	require.Equal(t, []string{"3"}, ids(chosen))

	jobs[0].leader, jobs[3].leader = "1", "1"
	chosen, _ = choose(jobs, tres{h100: 0}, false)
	require.Equal(t, []string{"1"}, ids(chosen), "a heterogeneous job goes by its leader")
}

func TestEnoughJobsAreChosenAndNoneNeedlessly(t *testing.T) {
	amounts := func(t *rapid.T, most uint64) tres {
		amount := rapid.Uint64Range(0, most)
		return tres{cpu: amount.Draw(t, "cpu"), a100: amount.Draw(t, "a100"), h100: amount.Draw(t, "h100")}
	}
	rapid.Check(t, func(t *rapid.T) {
		var jobs []job
		for id := range rapid.IntRange(0, 8).Draw(t, "jobs") {
			jobs = append(jobs, started(id+1, amounts(t, 3)))
		}
		limits := amounts(t, 12)
		within := func(stopped []string) bool {
			used := tres{}
			for _, j := range jobs {
				if !slices.Contains(stopped, j.id) {
					used.add(j.tres)
				}
			}
			return used[cpu] <= limits[cpu] && used[a100] <= limits[a100] && used[h100] <= limits[h100]
		}
		chosen, _ := choose(jobs, limits, false)
		require.True(t, within(ids(chosen)))
		for i := range chosen {
			require.False(t, within(slices.Delete(ids(chosen), i, i+1)))
		}
	})
}

func TestEachJobHasItsOwnGrace(t *testing.T) {
	at := func(seconds int64) time.Time { return time.Unix(seconds, 0) }
	limits := map[string]tres{"a": {gpu: 0}}
	e := &enforcer{
		Cluster: &Cluster{Config: Config{Grace: time.Minute}}, limits: limits, since: map[string]time.Time{"a": at(90)},
		memory: recollection{Over: map[string]time.Time{"1": at(50), "60": at(50)}},
	}
	overruns, _ := e.overruns(view{limits: limits, now: at(100), jobs: map[string][]job{"a": {
		started(1, tres{gpu: 1}), started(60, tres{gpu: 1}), started(89, tres{gpu: 1}), started(95, tres{gpu: 1}),
	}}})
	due := map[string]int64{}
	for _, o := range overruns {
		due[o.id] = o.due.Unix()
	}
	// 60 has started again since it was noted, and 95 got past the limit.
	require.Equal(t, map[string]int64{"1": 110, "60": 160, "89": 160, "95": 100}, due)
}

func waits(id int, asks tres) job {
	name := fmt.Sprint(id)
	return job{id: name, family: name, state: "PENDING", partitions: []string{"main"}, tres: asks, anyModel: asks[gpu] > 0 && len(asks.models()) == 0}
}

func TestJobsWithoutAModelAreSteeredToTheRoom(t *testing.T) {
	s, _ := twoModels(t, soundConfig)
	routes := func(limits tres, jobs ...job) (routes []string) {
		for _, d := range route(view{settings: s, limits: map[string]tres{"a": limits}, jobs: map[string][]job{"a": jobs}}, "a") {
			routes = append(routes, d.id+":"+d.nodes)
		}
		return routes
	}
	one := tres{gpu: 1}
	require.Equal(t, []string{"1:n1", "2:n1"}, routes(tres{gpu: 1, a100: 0, h100: 1}, waits(1, one), waits(2, one)))
	require.Equal(t, []string{"1:"}, routes(tres{gpu: 6, a100: 4, h100: 2}, waits(1, one)))

	both := tres{gpu: 3, a100: 2, h100: 1}
	require.Equal(t, []string{"2:n2", "3:n2", "4:n1,n2"}, routes(both, started(1, tres{gpu: 1, h100: 1}), waits(2, one), waits(3, one), waits(4, one)))
	array, big := waits(2, one), waits(1, one)
	array.indexes, big.partitions = []uint64{5, 6, 7}, []string{"big"}
	require.Equal(t, []string{"1:n1", "2:n1,n2", "2_5:n2", "2_6:n2"}, routes(both, big, array))
}

func TestWhatTheQueueNeeds(t *testing.T) {
	s, rs := twoModels(t, soundConfig)
	offers := []types.Offer{
		{Name: "n1", Labels: []types.Label{{Key: "card", Value: "old"}}}, {Name: "n2", Labels: []types.Label{{Key: "card", Value: "new"}}},
	}
	bid := func(card string, gpus, most uint64) types.BidTerms {
		terms := types.BidTerms{Task: pool.Amounts([]uint64{2000, 4 << 30, 1000 * gpus}), MaxTasks: most}
		if card != "" {
			terms.Selector = []types.Requirement{{Key: "card", Operator: types.OPERATOR_IN, Values: []string{card}}}
		}
		return terms
	}
	onOld, onNew, anywhere, noGPU := tres{cpu: 1, gpu: 1, a100: 1}, tres{cpu: 1, gpu: 1, h100: 1}, tres{cpu: 1, gpu: 1}, tres{cpu: 3}
	array, held := waits(2, anywhere), waits(3, anywhere)
	array.indexes, held.held = make([]uint64, 1000), true
	throttled := array
	throttled.throttle = 3
	for name, c := range map[string]struct {
		bids      []types.BidTerms
		jobs      []job
		want      []uint64
		uncovered []string
	}{
		"an empty queue":         {[]types.BidTerms{bid("", 1, 0)}, []job{held}, []uint64{0}, nil},
		"by model":               {[]types.BidTerms{bid("old", 1, 0), bid("new", 1, 0)}, []job{started(1, onOld), waits(2, onOld), waits(3, onNew)}, []uint64{2, 1}, nil},
		"a model without a bid":  {[]types.BidTerms{bid("old", 1, 0)}, []job{waits(1, onNew)}, []uint64{0}, []string{"1"}},
		"particular or flexible": {[]types.BidTerms{bid("", 1, 0), bid("new", 1, 0)}, []job{waits(1, onNew), waits(2, anywhere), waits(3, onOld)}, []uint64{2, 1}, nil},
		"past a cap":             {[]types.BidTerms{bid("", 1, 0), bid("new", 1, 1)}, []job{waits(1, onNew), waits(2, onNew)}, []uint64{1, 1}, nil},
		"no GPU for a CPU job":   {[]types.BidTerms{bid("", 1, 0), bid("", 0, 0)}, []job{waits(1, noGPU)}, []uint64{0, 2}, nil},
		"the largest resource":   {[]types.BidTerms{bid("", 1, 0)}, []job{waits(1, tres{cpu: 1, memory: 9 << 10, gpu: 1})}, []uint64{3}, nil},
		"the nearest in size":    {[]types.BidTerms{bid("", 4, 0), bid("", 1, 0)}, []job{waits(1, anywhere), waits(2, anywhere), waits(3, tres{cpu: 1, gpu: 4})}, []uint64{1, 2}, nil},
		"an array":               {[]types.BidTerms{bid("", 1, 0)}, []job{array}, []uint64{1000}, nil},
		"a throttled array":      {[]types.BidTerms{bid("", 1, 0)}, []job{started(2, onOld), throttled}, []uint64{3}, nil},
	} {
		var covers []*cover
		for _, terms := range c.bids {
			covers = append(covers, rs.newCover(s, offers, terms))
		}
		require.Equal(t, c.uncovered, ids(assign(c.jobs, covers, rs.limited(s, nil), time.Now())), name)
		for i, cover := range covers {
			require.Equal(t, c.want[i], cover.tasks(nil), name)
		}
	}
}
