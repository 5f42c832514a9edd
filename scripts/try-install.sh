#!/usr/bin/env bash
# Tries slotsim as its users get it: from the Debian package, from the wheel, and from a fresh clone of the last commit.
# It installs the package and removes it again.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# try PROGRAM PLUGIN_SOURCE [CMAKE_FLAG...]: the quickstart, then the quickstart with the example plugin.
try() {
  local program=$1 plugin=$2
  shift 2
  cd "$(mktemp -d -p "$work")"
  "$program" example quickstart >quickstart.yaml
  "$program" run quickstart.yaml | tee table.txt
  grep -q '^Offline optimum (exact)' table.txt
  test -s results/quickstart/report.html
  cmake -S "$plugin" -B plugin-build -G Ninja "$@" >/dev/null
  cmake --build plugin-build
  "$program" run quickstart.yaml --quiet --out loaded \
    --set 'policies=[first-fit, {name: plugin, library: plugin-build/libkeep_headroom.so, headroom: 0}]'
  cmp loaded/jobs-first-fit.csv loaded/jobs-plugin.csv
}

echo "== from the package"
rm -f "$root"/build/slotsim_*.deb
"$root/dev" package
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends --reinstall \
  "$root"/build/slotsim_*.deb
grep -q libsimgrid <(dpkg-query --show --showformat='${Depends}' slotsim)
for file in /usr/share/man/man1/slotsim.1.gz /usr/share/bash-completion/completions/slotsim \
  /usr/share/slotsim/scenarios/scenario.schema.json /usr/share/doc/slotsim/copyright; do
  grep -qx "$file" <(dpkg-query --listfiles slotsim)
done
try /usr/bin/slotsim /usr/share/slotsim/examples/plugin
as_root dpkg --purge slotsim

echo "== from the wheel"
"$root/build/venv/bin/pip" install --quiet --no-deps --target "$work/wheel" "$root"/build/slotsim-*manylinux*.whl
test -s "$work"/wheel/slotsim-*.dist-info/licenses/bundled/libsimgrid*.copyright
ldd "$work"/wheel/slotsim/_native.*.so >"$work/loaded.txt"
for library in simgrid Cbc yaml-cpp boost_iostreams; do
  grep -q "lib$library.* => $work/wheel/" "$work/loaded.txt"
done
cd "$work"
PYTHONPATH=$work/wheel "$root/build/venv/bin/python" -m slotsim run "$root/scenarios/quickstart.yaml" >table.txt
grep -q '^Offline optimum (exact)' table.txt

echo "== from a clone"
git clone --quiet "file://$root" "$work/clone"
cd "$work"
clone/dev run clone/scenarios/quickstart.yaml --quiet 2> >(tail -n 20 >&2)
try "$work/clone/build/slotsim" "$work/clone/examples/plugin" -Dslotsim_DIR="$work/clone/build"
echo "install: all three ways work"
