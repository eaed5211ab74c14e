#!/bin/sh
# Runs R CMD check on the tarball, and fails on a warning. Compiling the engine once more would take
# minutes: so the library under test is installed from the clone, sharing the wheel's build, and the
# tarball's own Rust sources are only type-checked.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR="$root/target" _R_CHECK_FORCE_SUGGESTS_=false

"$root/compat/r/bundle.sh"
cd "$work"
tar -xzf "$root"/dist/coverdesign_*.tar.gz
cargo check --quiet --manifest-path coverdesign/src/rust/Cargo.toml

mkdir library
R CMD INSTALL --clean --library=library "$root/compat/r" >install.log 2>&1 || {
    cat install.log
    exit 1
}
R CMD check --no-manual --library=library --install=check:install.log "$root"/dist/coverdesign_*.tar.gz
! grep WARNING coverdesign.Rcheck/00check.log
