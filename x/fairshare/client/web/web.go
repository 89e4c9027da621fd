// Package web serves the dashboard and the OpenAPI description of x/fairshare from a node's API server.
//
// The dashboard is the files under ui, served as they are. It reads the REST API like any other client.
package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/gorilla/mux"
)

//go:embed openapi.json ui/index.html ui/*.svg ui/*.js ui/views ui/styles
var files embed.FS

const root = "/fairshare/"

// contentSecurityPolicy lets the page load its own files and call its own node, and nothing else. With no
// Trusted Types policy allowed, the browser also refuses to parse any string as HTML.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

// contentTypes stands in for package mime, whose answers depend on the host's configuration.
var contentTypes = map[string]string{
	".css":  "text/css; charset=utf-8",
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
}

// Register serves the dashboard at /fairshare/ui/ and the OpenAPI description at /fairshare/openapi.json.
// Call it from the app's RegisterAPIRoutes, with the API server's Router.
func Register(router *mux.Router) {
	reads := []string{http.MethodGet, http.MethodHead}
	router.Path(root + "openapi.json").Methods(reads...).HandlerFunc(serveFile)
	router.PathPrefix(root + "ui/").Methods(reads...).HandlerFunc(serveFile)
	router.Path(root + "ui").Methods(reads...).HandlerFunc(addSlash)
}

// addSlash redirects by a relative address, which stays right behind a proxy that adds a prefix.
func addSlash(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Location", "ui/")
	w.WriteHeader(http.StatusMovedPermanently)
}

func serveFile(w http.ResponseWriter, r *http.Request) {
	name := strings.TrimPrefix(r.URL.Path, root)
	if name == "ui/" {
		name += "index.html"
	}
	content, err := files.ReadFile(name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	header := w.Header()
	header.Set("Content-Type", contentTypes[path.Ext(name)])
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	// Browsers ask again each time, so that an upgraded node never runs beside an old script.
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(content)))
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}
