#!/usr/bin/env bash
# Puts the libraries and their licences into the wheel that `./dev python` left in build/wheel, and leaves it in build/.
set -euo pipefail
cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.."

# shellcheck source=scripts/packages.sh
source scripts/packages.sh
# shellcheck source=scripts/licenses.sh
source scripts/licenses.sh
python=build/venv/bin/python
PATH=$PWD/build/venv/bin:$PATH  # for its patchelf, since auditwheel refuses that of Debian 12
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" -m auditwheel repair --wheel-dir "$work" build/wheel/slotsim-*.whl 2>"$work/log" || {
  cat "$work/log" >&2
  exit 1
}
"$python" -m wheel unpack --dest "$work/unpacked" "$work"/slotsim-*.whl >/dev/null
top=$(echo "$work"/unpacked/slotsim-*)

# auditwheel leaves out what every Linux has, and adds a hash to the names of the rest.
bundled=()
while read -r library; do
  name=${library##*/}
  if compgen -G "$top/slotsim.libs/${name%%.so*}[-.]*" >/dev/null; then
    bundled+=("$library")
  fi
done < <(libraries_of build/python/_native.*.so)
licenses=$(echo "$top"/slotsim-*.dist-info)/licenses/bundled
copy_licenses "$licenses" "${bundled[@]}"
# These two are compiled in. The second has its licence only as the first comment of its header.
site=$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
cp "$site"/nanobind-*.dist-info/licenses/LICENSE "$licenses/nanobind.copyright"
sed '/\*\//q' "$site/nanobind/ext/robin_map/include/tsl/robin_map.h" >"$licenses/robin-map.copyright"

rm -f build/slotsim-*.whl
"$python" -m wheel pack --dest-dir build "$top" >/dev/null
echo "$PWD"/build/slotsim-*.whl
