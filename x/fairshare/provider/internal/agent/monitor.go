package agent

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

const (
	// stalled is how long one attempt at a duty may take before the agent counts as unhealthy.
	stalled = commandTimeout + time.Minute
	// connecting is listed among the duties until the node has first answered, and saving while it fails.
	connecting, saving = "connect", "save state"
)

var errStarting = errors.New("starting")

// A Monitor keeps the agent's health and metrics.
type Monitor struct {
	registry                   *prometheus.Registry
	height, round, leases, lag prometheus.Gauge
	up, lastSuccess            *prometheus.GaugeVec
	failures, actions          *prometheus.CounterVec

	lock     sync.Mutex
	outcomes map[string]outcome
}

// An outcome is that of the last attempt at a duty.
type outcome struct {
	err error
	at  time.Time
}

// NewMonitor returns the monitor of an agent that has yet to reach a node.
func NewMonitor() *Monitor {
	const prefix = "fairshare_provider_"
	m := &Monitor{registry: prometheus.NewRegistry(), outcomes: map[string]outcome{}}
	with := promauto.With(m.registry)
	gauge := func(name, help string) prometheus.Gauge {
		return with.NewGauge(prometheus.GaugeOpts{Name: prefix + name, Help: help})
	}
	dutyGauge := func(name, help string) *prometheus.GaugeVec {
		return with.NewGaugeVec(prometheus.GaugeOpts{Name: prefix + name, Help: help}, []string{"duty"})
	}
	counter := func(name, help, label string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Name: prefix + name, Help: help}, []string{label})
	}
	m.height = gauge("height", "The newest block seen.")
	m.round = gauge("round", "The last round seen.")
	m.leases = gauge("leases", "Leases on the provider's offers.")
	m.lag = gauge("enforcement_seconds", "From the time of a round's block to the last change of limits that it caused.")
	m.up = dutyGauge("up", "Whether the last attempt at a duty succeeded.")
	m.lastSuccess = dutyGauge("last_success_timestamp_seconds", "When a duty last succeeded.")
	m.failures = counter("failures_total", "Attempts at a duty that failed.", "duty")
	m.actions = counter("actions_total", "Changes made.", "action")
	m.report(connecting, errStarting)
	return m
}

// Count records changes of one sort, such as "job_requeued".
func (m *Monitor) Count(action string, changes int) {
	m.actions.WithLabelValues(action).Add(float64(changes))
}

// Enforced records that a snapshot's round is in force, and returns how long after its block that is.
func (m *Monitor) Enforced(s Snapshot) time.Duration {
	if s.Round.Number == 0 {
		return 0
	}
	lag := time.Since(s.Round.Time).Round(time.Millisecond)
	m.lag.Set(lag.Seconds())
	return lag
}

func (m *Monitor) observe(s Snapshot) {
	m.height.Set(float64(s.Height))
	m.round.Set(float64(s.Round.Number))
	m.leases.Set(float64(len(s.Leases)))
}

// report returns the outcome that it replaces.
func (m *Monitor) report(duty string, err error) (before outcome) {
	m.lock.Lock()
	defer m.lock.Unlock()
	before, m.outcomes[duty] = m.outcomes[duty], outcome{err, time.Now()}
	if err == nil {
		m.up.WithLabelValues(duty).Set(1)
		m.lastSuccess.WithLabelValues(duty).SetToCurrentTime()
		return before
	}
	m.up.WithLabelValues(duty).Set(0)
	if !errors.Is(err, errStarting) {
		m.failures.WithLabelValues(duty).Inc()
	}
	return before
}

// forget drops a duty that is over.
func (m *Monitor) forget(duty string) {
	m.lock.Lock()
	defer m.lock.Unlock()
	delete(m.outcomes, duty)
	m.up.DeleteLabelValues(duty)
	m.lastSuccess.DeleteLabelValues(duty)
}

type health struct {
	Healthy bool `json:"healthy"`
	// Duties holds "ok", or what is wrong.
	Duties map[string]string `json:"duties"`
}

func (m *Monitor) health(now time.Time) health {
	m.lock.Lock()
	defer m.lock.Unlock()
	h := health{Healthy: true, Duties: map[string]string{}}
	for duty, last := range m.outcomes {
		switch waited := now.Sub(last.at); {
		case last.err != nil:
			h.Healthy, h.Duties[duty] = false, last.err.Error()
		case waited > stalled:
			h.Healthy, h.Duties[duty] = false, fmt.Sprintf("stuck for %s", waited.Round(time.Second))
		default:
			h.Duties[duty] = "ok"
		}
	}
	return h
}

// Serve answers /healthz and /metrics until ctx ends, and returns the address that it listens on.
func (m *Monitor) Serve(ctx context.Context, address string) (net.Addr, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		h := m.health(time.Now())
		w.Header().Set("Content-Type", "application/json")
		if !h.Healthy {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		_ = json.NewEncoder(w).Encode(h) // it fails only if the client has left
	})
	server := &http.Server{Handler: mux, ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	go func() { _ = server.Serve(listener) }()
	return listener.Addr(), nil
}
