#!/bin/sh
# The image's entry point. It writes only to the temporary folder, and then runs its arguments.
set -eu
. deploy/processor.sh
scratch="${TMPDIR:-/tmp}/coexist"
export COEXIST_CACHE_DIR="${COEXIST_CACHE_DIR:-$scratch/cache}"
# Numba reads kernels only from a folder that it can also write to.
export NUMBA_CACHE_DIR="$scratch/kernels"
copy_kernels() {
    rm -rf "$NUMBA_CACHE_DIR" && mkdir -p "$scratch" &&
        cp -R --no-preserve=mode kernels "$NUMBA_CACHE_DIR"
}
if ! copy_kernels; then
    echo "Coexist needs to write to ${TMPDIR:-/tmp}. With a read-only root, add --tmpfs /tmp." >&2
    exit 1
fi
exec "$@"
