package web

import (
	"encoding/json"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/gorilla/mux"
	"github.com/stretchr/testify/require"
)

func request(t *testing.T, method, path string, header http.Header) *httptest.ResponseRecorder {
	t.Helper()
	router := mux.NewRouter()
	Register(router)
	r := httptest.NewRequestWithContext(t.Context(), method, path, nil)
	r.Header = header
	w := httptest.NewRecorder()
	router.ServeHTTP(w, r)
	return w
}

func TestServesEveryFileOfThePage(t *testing.T) {
	require.NoError(t, fs.WalkDir(os.DirFS("."), "ui", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, ".d.ts") {
			return err
		}
		content, err := os.ReadFile(name)
		w := request(t, http.MethodGet, "/fairshare/"+name, nil)
		require.Equal(t, string(content), w.Body.String(), name)
		require.NotEmpty(t, w.Header().Get("Content-Type"), name)
		require.Contains(t, w.Header().Get("Content-Security-Policy"), "default-src 'none'", name)
		return err
	}))
}

func TestRoutes(t *testing.T) {
	for path, status := range map[string]int{
		"/fairshare/ui/":         http.StatusOK,
		"/fairshare/ui":          http.StatusMovedPermanently,
		"/fairshare/ui/views/":   http.StatusNotFound,
		"/fairshare/ui/api.d.ts": http.StatusNotFound,
		"/fairshare/v1/pools":    http.StatusNotFound, // Left to the gateway.
	} {
		require.Equal(t, status, request(t, http.MethodGet, path, nil).Code, path)
	}
	require.Equal(t, "ui/", request(t, http.MethodGet, "/fairshare/ui", nil).Header().Get("Location"))
	require.Equal(t, http.StatusMethodNotAllowed, request(t, http.MethodPost, "/fairshare/ui/", nil).Code)
}

func TestAFileIsSentAgainOnlyIfItDiffers(t *testing.T) {
	known := http.Header{"If-None-Match": request(t, http.MethodGet, "/fairshare/ui/main.js", nil).Header().Values("ETag")}
	require.Equal(t, http.StatusNotModified, request(t, http.MethodGet, "/fairshare/ui/main.js", known).Code)
	require.Equal(t, http.StatusOK, request(t, http.MethodGet, "/fairshare/ui/dom.js", known).Code)
}

func TestOpenAPI(t *testing.T) {
	var description struct{ Paths map[string]json.RawMessage }
	require.NoError(t, json.Unmarshal(request(t, http.MethodGet, "/fairshare/openapi.json", nil).Body.Bytes(), &description))
	require.Contains(t, description.Paths, "/fairshare/v1/pools/{pool}/allocations")
}
