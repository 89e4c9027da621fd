package nodetest

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"time"

	rpctypes "github.com/cometbft/cometbft/rpc/jsonrpc/types"
)

// Broadcast is the call that hands a transaction to a node.
const Broadcast = "broadcast_tx_sync"

// A Fault is what a proxy does to one call. The zero value passes it on.
type Fault struct {
	// DropRequest closes the connection before the node has the call, and DropReply after it has answered.
	DropRequest, DropReply bool
	// Repeat gives the node the call twice and returns the second answer, as a load balancer that retries does.
	Repeat bool
	// Height, unless 0, is the last block that the node seems to have. Its mempool and gas estimates stay current.
	Height int64
	// CatchingUp has the node's status say so.
	CatchingUp bool
	// Hang keeps the call from the node and never answers it.
	Hang bool
	// Ahead is how far the node's clock seems to be ahead.
	Ahead time.Duration
}

// A Proxy stands on loopback between commands and a node's RPC, and fails as networks and load balancers do.
type Proxy struct {
	// RPC is as --node takes it.
	RPC string

	node   *Node
	lock   sync.Mutex
	choose func(call string) Fault
	calls  map[string]int
}

// Proxy starts a proxy that passes every call on until it is told otherwise. It stops with the test.
func (n *Node) Proxy() *Proxy {
	p := &Proxy{node: n, calls: map[string]int{}}
	p.Set(Fault{})
	server := httptest.NewServer(http.HandlerFunc(p.serve))
	n.tb.Cleanup(server.Close)
	p.RPC = "tcp://" + server.Listener.Addr().String()
	return p
}

// Set does the same to every call from now on. With DropRequest, the node has gone away.
func (p *Proxy) Set(fault Fault) { p.Choose(func(string) Fault { return fault }) }

// Once does something to the next call of one name, and passes all others on.
func (p *Proxy) Once(name string, fault Fault) {
	done := false
	p.Choose(func(call string) Fault {
		if done || call != name {
			return Fault{}
		}
		done = true
		return fault
	})
}

// Choose has a function decide on each call from now on, one at a time. A call's name is its RPC method, such as
// "status", or for a query its path, such as "/fairshare.v1.Query/Pool". The function must not use the proxy.
func (p *Proxy) Choose(choose func(call string) Fault) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.choose = choose
}

// Calls returns how many calls of a name have come, dropped ones included.
func (p *Proxy) Calls(name string) int {
	p.lock.Lock()
	defer p.lock.Unlock()
	return p.calls[name]
}

func (p *Proxy) faultOf(call string) Fault {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.calls[call]++
	return p.choose(call)
}

func (p *Proxy) serve(w http.ResponseWriter, r *http.Request) {
	var request rpctypes.RPCRequest
	if err := json.NewDecoder(r.Body).Decode(&request); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	call := request.Method
	if call == "abci_query" {
		call = field(request.Params, "path")
	}
	fault := p.faultOf(call)
	if fault.DropRequest {
		panic(http.ErrAbortHandler)
	}
	if fault.Hang {
		_, _ = io.Copy(io.Discard, r.Body) // Only then does the server notice that the caller has gone.
		<-r.Context().Done()
		return
	}
	w.Header().Set("Date", time.Now().Add(fault.Ahead).UTC().Format(http.TimeFormat))
	if fault.Height != 0 {
		request.Params = askAt(fault.Height, request)
	}
	reply, err := p.forward(r.Context(), request)
	if err == nil && fault.Repeat {
		reply, err = p.forward(r.Context(), request)
	}
	if err == nil && reply.Error == nil {
		reply, err = p.rewrite(r.Context(), request, reply, fault)
	}
	if err != nil || fault.DropReply || json.NewEncoder(w).Encode(reply) != nil {
		panic(http.ErrAbortHandler)
	}
}

func (p *Proxy) forward(ctx context.Context, request rpctypes.RPCRequest) (reply rpctypes.RPCResponse, err error) {
	body, err := json.Marshal(request)
	if err != nil {
		return reply, err
	}
	post, err := http.NewRequestWithContext(ctx, http.MethodPost, strings.Replace(p.node.RPC, "tcp", "http", 1), bytes.NewReader(body))
	if err != nil {
		return reply, err
	}
	response, err := http.DefaultClient.Do(post)
	if err != nil {
		return reply, err
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(response.Body); err != nil {
		return reply, err
	}
	return reply, json.Unmarshal(body, &reply)
}

// askAt turns a request for the latest height into one for last, and one past last into one that the node refuses.
func askAt(last int64, request rpctypes.RPCRequest) json.RawMessage {
	switch request.Method {
	case "abci_query", "block", "block_results", "commit", "header", "validators":
		if height := heightIn(request.Params); height == 0 {
			return with(request.Params, strconv.FormatInt(last, 10), "height")
		} else if height > last {
			return with(request.Params, strconv.FormatInt(1<<60, 10), "height")
		}
	}
	return request.Params
}

// rewrite makes the node's account of itself agree with the fault.
func (p *Proxy) rewrite(ctx context.Context, request rpctypes.RPCRequest, reply rpctypes.RPCResponse, fault Fault) (rpctypes.RPCResponse, error) {
	if request.Method == "status" && fault.CatchingUp {
		reply.Result = with(reply.Result, true, "sync_info", "catching_up")
	}
	if fault.Height == 0 {
		return reply, nil
	}
	last := strconv.FormatInt(fault.Height, 10)
	switch request.Method {
	case "status":
		header, err := p.node.Comet.Header(ctx, &fault.Height)
		if err != nil {
			return reply, err
		}
		reply.Result = with(reply.Result, last, "sync_info", "latest_block_height")
		reply.Result = with(reply.Result, header.Header.Time.Format(time.RFC3339Nano), "sync_info", "latest_block_time")
	case "abci_info":
		reply.Result = with(reply.Result, last, "response", "last_block_height")
	case "tx":
		if heightIn(reply.Result) > fault.Height {
			reply = rpctypes.NewRPCErrorResponse(request.ID, -32603, "Internal error", "tx not found")
		}
	}
	return reply, nil
}

// field returns a text in a JSON object, or "" if there is none.
func field(object json.RawMessage, name string) (text string) {
	var fields map[string]json.RawMessage
	if json.Unmarshal(object, &fields) != nil || json.Unmarshal(fields[name], &text) != nil {
		return ""
	}
	return text
}

func heightIn(object json.RawMessage) int64 {
	height, _ := strconv.ParseInt(field(object, "height"), 10, 64) // None is 0, the latest.
	return height
}

// with returns a JSON object with the value at a path replaced.
func with[T string | bool](object json.RawMessage, value T, path ...string) json.RawMessage {
	if len(path) == 0 {
		encoded, _ := json.Marshal(value) // Texts and truths always encode.
		return encoded
	}
	fields := map[string]json.RawMessage{}
	_ = json.Unmarshal(object, &fields) // What is absent becomes an object.
	fields[path[0]] = with(fields[path[0]], value, path[1:]...)
	encoded, _ := json.Marshal(fields) // Its parts are JSON already.
	return encoded
}
