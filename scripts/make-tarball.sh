#!/usr/bin/env bash
# make-tarball.sh BUILD_FOLDER: packs the program there with every library that it loads, the C library included.
# The targets slotsim and tarball_parts must be built. packaging/tarball/launcher.cpp says how the parts fit.
set -euo pipefail
umask 022

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
# shellcheck source=scripts/licenses.sh
source "$root/scripts/licenses.sh"
build=$(readlink -f "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

name=slotsim-$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$build/CMakeCache.txt")-linux-$(uname -m)
top=$work/$name
lib=$top/lib/slotsim
cmake --install "$build" --prefix "$top" --strip >/dev/null
mkdir -p "$lib/libc/gconv" "$lib/libstdc++"
mv "$top/bin/slotsim" "$lib/slotsim"
install -s "$build/packaging/tarball/slotsim_launcher" "$top/bin/slotsim"
install -s "$build/packaging/tarball/libslotsim_preload.so" "$lib/"

mapfile -t libraries < <(libraries_of "$build/slotsim")
libc=$(readlink -f "$(printf '%s\n' "${libraries[@]}" | grep '/libc\.so\.6$')")
# All the parts of the C library that a plugin may ask for, since those of the machine would not fit the rest.
for part in libc.so.6 libm.so.6 libmvec.so.1 libpthread.so.0 libdl.so.2 librt.so.1 libutil.so.1 libanl.so.1 \
  libresolv.so.2; do
  [[ ! -e ${libc%/*}/$part ]] || cp "${libc%/*}/$part" "$lib/libc/"
done
cp "$(ldd "$build/slotsim" | grep -o '/[^ ]*/ld-linux[^ ]*' | head -n 1)" "$lib/libc/"
cp -r "${libc%/*}"/gconv/{*.so,gconv-modules,gconv-modules.d} "$lib/libc/gconv/"
for library in "${libraries[@]}"; do
  case ${library##*/} in
    libstdc++.* | libgcc_s.*) cp "$library" "$lib/libstdc++/" ;;
    *) [[ -e $lib/libc/${library##*/} ]] || cp "$library" "$lib/" ;;
  esac
done
copy_licenses "$top/share/doc/slotsim/licenses" "${libraries[@]}"

chmod -R u+w,go+rX,go-w "$top"
tar --create --gzip --file "$build/$name.tar.gz" --directory "$work" --sort=name --owner=0 --group=0 --numeric-owner \
  "$name"
echo "$build/$name.tar.gz"
