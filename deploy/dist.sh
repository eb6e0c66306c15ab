#!/usr/bin/env bash
# Writes dist/linger-VERSION-OS-ARCH.tar.gz for each OS/ARCH, with the licences of all that the binary holds.
set -euo pipefail
cd "$(dirname "$0")/.."
version=$1
shift

notice() { printf '\n%s\n%s\n\n' "================================================================================" "$1"; }

# A licence can lie in any folder from a package's own up to its module's.
licence_files() {
  GOOS=$os GOARCH=$arch go list -deps -f '{{if and .Module (not .Module.Main)}}{{.Module.Dir}}|{{.Dir}}{{end}}' ./cmd/linger |
    while IFS='|' read -r module dir; do
      while [[ $dir == "$module"* ]]; do
        echo "$dir"
        dir=$(dirname "$dir")
      done
    done | sort -u | while read -r dir; do
    find "$dir" -maxdepth 2 -type f ! -name '*.go' \( -path "$dir/THIRD_PARTY_LICENSES/*" -o ! -path "$dir/*/*" \
      \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \) \)
  done | sort
}

notices() {
  echo "Linger includes the following software."
  notice "HiGHS (https://highs.dev), as built for WebAssembly by the npm package highs"
  go run ./services/exact/internal/highs/fetch -licence
  notice "Go"
  cat "$(go env GOROOT)/LICENSE"
  local cache
  cache=$(go env GOMODCACHE)
  licence_files | while read -r file; do
    notice "${file#"$cache"/}"
    cat "$file"
  done
}

for platform in "$@"; do
  os=${platform%/*} arch=${platform#*/}
  name=linger-$version-$os-$arch
  rm -rf "dist/$name"
  mkdir -p "dist/$name/examples"
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -ldflags "-s -w -X main.version=$version" -o "dist/$name/" ./cmd/linger
  notices >"dist/$name/THIRD_PARTY_NOTICES.txt"
  cp -R README.md docs "dist/$name/"
  cp -R examples/data "dist/$name/examples/"
  tar -C dist -czf "dist/$name.tar.gz" "$name"
  rm -rf "dist/$name"
  echo "dist/$name.tar.gz"
done
