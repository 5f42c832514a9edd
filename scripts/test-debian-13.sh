#!/usr/bin/env bash
# Builds a copy of this checkout in a Debian 13 chroot, with SimGrid 4, and runs the tests there. Needs root.
# The chroot is kept, so a second run compiles only what has changed. Flags go to `./dev test --quick`.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
# shellcheck source=scripts/chroot.sh
source "$root/scripts/chroot.sh"

if ! may_chroot; then
  echo "dev: this machine allows no chroot with mounts of its own" >&2
  exit 1
fi
bootstrap trixie
need chroot
folder=$chroots/trixie

# By content and without dates, so that another checkout of the same files costs no compiling.
rsync --recursive --links --perms --checksum --delete --exclude=.git --exclude='/build*/' --exclude=/results/ \
  --exclude=/data "$root/" "$folder/slotsim/"
settings=(CMAKE_BUILD_PARALLEL_LEVEL="${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}")
if [[ -n ${SLOTSIM_DATA:-} ]]; then
  rsync --recursive --copy-links --times --delete "$SLOTSIM_DATA/" "$folder/data/"
  settings+=(SLOTSIM_DATA=/data)
fi
enter "$folder" "${settings[@]}" /slotsim/dev test --quick "$@"
