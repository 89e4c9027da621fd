#!/bin/sh
# Regenerates the Go code, the OpenAPI description and the dashboard's types from proto/, without a Buf registry.
# With the argument "imports" it only fills proto-imports/, which buf lint and buf breaking need.
set -eu
cd "$(dirname "$0")/.."
buf=${BUF:-buf}

# import MODULE FROM TO copies a file or folder of a Go module into proto-imports/.
import() {
	go mod download "$1"
	mkdir -p "proto-imports/$(dirname "$3")"
	cp -R "$(go list -m -f '{{.Dir}}' "$1")/$2" "proto-imports/$3"
	chmod -R u+w proto-imports
}

rm -rf proto-imports
for path in amino cosmos/app/v1alpha1 cosmos/base/query cosmos/base/v1beta1 cosmos/msg; do
	import github.com/cosmos/cosmos-sdk "proto/$path" "$path"
done
import github.com/cosmos/cosmos-proto proto/cosmos_proto cosmos_proto
import github.com/cosmos/gogoproto gogoproto/gogo.proto gogoproto/gogo.proto
for file in annotations.proto http.proto; do
	import github.com/grpc-ecosystem/grpc-gateway "third_party/googleapis/google/api/$file" "google/api/$file"
done
[ "${1:-}" != imports ] || exit 0

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
"$buf" format --write proto
"$buf" generate proto --template proto/buf.gen.gogo.yaml --output "$out"
"$buf" generate proto --template proto/buf.gen.swagger.yaml --output "$out" --path proto/fairshare/v1/query.proto

find x -name '*.pb.go' -delete -o -name '*.pb.gw.go' -delete
cp -R "$out/$(go list -m)/x" .
mkdir -p x/fairshare/client/web
sed -e 's|"fairshare/v1/query.proto"|"Fairshare"|' -e 's|"version not set"|"v1"|' \
	"$out/fairshare/v1/query.swagger.json" >x/fairshare/client/web/openapi.json

"$buf" build proto --exclude-source-info --output "$out/descriptors.json"
go run ./scripts/apitypes x/fairshare/client/web/openapi.json "$out/descriptors.json" >"$out/api.d.ts"
cp "$out/api.d.ts" x/fairshare/client/web/ui
