#!/usr/bin/env bash
# try-tarball.sh TARBALL: uses it as a user other than root, in a Debian 11 that has none of its libraries and an older
# C library. If the Debian 13 chroot exists, also there, with a plugin from that newer compiler.
# Where no chroot can be had, it says so and tries the tarball on this machine.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
# shellcheck source=scripts/chroot.sh
source "$root/scripts/chroot.sh"
tarball=$(readlink -f "$1")
nobody=65534
folders=()
trap 'rm -rf --one-file-system "${folders[@]}"' EXIT

# prepare PARENT: sets `trial` to a new folder with the tarball, its headers and the script that uses it.
prepare() {
  trial=$(mktemp -d -p "$1")
  folders+=("$trial")
  cp "$tarball" "$trial/slotsim.tar.gz"
  cp "$root/packaging/tarball/trial.sh" "$trial/"
  tar -xzf "$tarball" -C "$trial" --strip-components=1 --wildcards '*/include' '*/share/slotsim'
  chmod -R a+rX "$trial"
  ((EUID != 0)) || chown -R "$nobody:$nobody" "$trial"
}

build_plugin_here() {
  cmake -S "$trial/share/slotsim/examples/plugin" -B "$trial/build" -G Ninja -DCMAKE_PREFIX_PATH="$trial" >/dev/null
  cmake --build "$trial/build" --target example_plugin >/dev/null
  install -m 644 "$trial/build/libkeep_headroom.so" "$trial/"
}

if ((EUID == 0)) && may_chroot && bootstrap bullseye --foreign; then
  echo "== the tarball on Debian 11"
  old=$chroots/bullseye
  rm -rf "$old"/usr/lib/*/{gconv,libstdc++.*} "$old"/{,usr/}lib/*/{libgcc_s.*,libz.so.*,libbz2.*,liblzma.*,libzstd.*}
  prepare "$old/tmp"
  build_plugin_here
  enter "$old" --userspec="$nobody:$nobody" sh "${trial#"$old"}/trial.sh"
else
  echo "== the tarball on this machine. NOT TRIED on an older one: no chroot could be made"
  prepare "${TMPDIR:-/tmp}"
  build_plugin_here
  user=()
  ((EUID != 0)) || user=(setpriv --reuid="$nobody" --regid="$nobody" --clear-groups)
  "${user[@]}" env -i PATH=/usr/bin:/bin sh "$trial/trial.sh"
fi

new=$chroots/trixie
if ((EUID == 0)) && [[ -d $new/usr/include/c++ ]] && may_chroot; then
  echo "== the tarball on Debian 13"
  prepare "$new/tmp"
  inside=${trial#"$new"}
  # With these two headers, the plugin needs a newer C and C++ library than the tarball has.
  printf '#include <cstdlib>\n#include <iostream>\nlong newer(const char* text) { return %s; }\n' \
    'std::strtol(text, nullptr, 0)' >"$trial/newer.cpp"
  enter "$new" g++ -std=c++20 -shared -fPIC -I"$inside/include/slotsim" -o "$inside/libkeep_headroom.so" \
    "$inside/share/slotsim/examples/plugin/keep_headroom.cpp" "$inside/newer.cpp"
  enter "$new" --userspec="$nobody:$nobody" sh "$inside/trial.sh"
fi
