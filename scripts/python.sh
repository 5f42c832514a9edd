#!/usr/bin/env bash
# The Python side of ./dev. The module is compiled in build/, so that it shares its objects with the program.
#
#   install         leave the package in build/venv, and its wheel in build/wheel; build/ must be configured
#   test [flags]    install, then run pytest with these flags
#   lint            ruff on all Python, and mypy on the package
#   format          apply ruff's format
set -euo pipefail
cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.."

venv=$PWD/build/venv
export PIP_DISABLE_PIP_VERSION_CHECK=1

# Under a lock, since the tests and the linters may run side by side.
make_venv() (
  mkdir -p build
  exec 9>build/venv.lock
  flock 9
  if cmp -s scripts/python-tools.txt "$venv/tools.txt" && [[ -x $venv/bin/python ]]; then
    return 0
  fi
  # The system's own, since its headers are the ones that ./dev installs.
  local python=/usr/bin/python3
  [[ -x $python ]] || python=python3
  "${SLOTSIM_PYTHON:-$python}" -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet --no-compile --requirement scripts/python-tools.txt >&2
  cp scripts/python-tools.txt "$venv/tools.txt"
)

build_module() {
  local log
  if ! grep -qx SLOTSIM_PYTHON:BOOL=ON build/CMakeCache.txt &&
    ! log=$(cmake -S . -B build -DSLOTSIM_PYTHON=ON -DPython_EXECUTABLE="$venv/bin/python" 2>&1); then
    echo "$log" >&2
    cmake -S . -B build -DSLOTSIM_PYTHON=OFF >/dev/null # the program still builds without Python
    return 1
  fi
  ninja -C build -j "$(nproc)" slotsim slotsim_python >&2
}

install_package() {
  make_venv
  build_module
  rm -rf build/wheel
  "$venv/bin/pip" wheel --quiet --no-build-isolation --no-deps --wheel-dir build/wheel \
    --config-settings=cmake.source-dir=simulator/python/prebuilt \
    --config-settings=cmake.define.MODULE_FOLDER="$PWD/build/python" . >&2
  "$venv/bin/pip" install --quiet --no-deps --force-reinstall build/wheel/slotsim-*.whl >&2
}

action=${1:-}
shift || true
case $action in
  install) install_package ;;
  test)
    install_package
    SLOTSIM_PROGRAM=$PWD/build/slotsim SLOTSIM_WHEEL=$(echo "$PWD"/build/wheel/slotsim-*.whl) \
      "$venv/bin/python" -m pytest -q "$@"
    ;;
  lint)
    make_venv
    "$venv/bin/ruff" format --check --quiet
    "$venv/bin/ruff" check --quiet
    "$venv/bin/mypy" --no-error-summary
    ;;
  format)
    make_venv
    "$venv/bin/ruff" format --quiet
    ;;
  *)
    echo "usage: scripts/python.sh install | test [flags] | lint | format" >&2
    exit 2
    ;;
esac
