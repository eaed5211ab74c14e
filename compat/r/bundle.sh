#!/bin/sh
# Builds dist/coverdesign_VERSION.tar.gz: this package, with the engine's source inside it.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

mkdir "$stage/coverdesign"
tar -C "$root/compat/r" --exclude target --exclude '*.o' --exclude '*.so' -cf - . |
    tar -C "$stage/coverdesign" -xf -

# The binding becomes the root of a workspace of its own, with the engine below it.
crate=$stage/coverdesign/src/rust
cp -R "$root/rust/kernel" "$root/rust/core" "$root/Cargo.lock" "$crate"
sed -e 's|^members = .*|members = ["kernel", "core"]|' -e 's|"rust/|"|' \
    "$root/Cargo.toml" >>"$crate/Cargo.toml"

mkdir -p "$root/dist"
cd "$root/dist"
rm -f coverdesign_*.tar.gz
R CMD build "$stage/coverdesign"
