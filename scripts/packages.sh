# shellcheck shell=bash
# The Debian 12 packages for each purpose, and their installation. Sourced by ./dev.

packages_for() {
  case $1 in
    build)
      echo g++ cmake ninja-build pkgconf libsimgrid-dev libyaml-cpp-dev libboost-dev libboost-program-options-dev \
        libboost-iostreams-dev libboost-filesystem-dev zlib1g-dev libfmt-dev nlohmann-json3-dev \
        libexpat1-dev libhowardhinnant-date-dev coinor-libcbc-dev libjs-chart.js
      ;;
    test) echo catch2 liblemon-dev ;;
    bench) echo liblemon-dev gzip ;;
    browser) echo chromium ;;
    slurm) echo slurmctld slurmd slurm-client munge ;;
    lint) echo clang-format-16 clang-tidy-16 shellcheck eslint node-typescript git ;;
    fuzz) echo clang-16 libclang-rt-16-dev ;;
    package) echo dpkg-dev file gzip ;;
    ci) echo ccache git ;;
  esac
}

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

is_installed() {
  grep -qx installed <(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null)
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "dev: this needs root and there is no sudo. As root, run: $*" >&2
    return 1
  fi
}

# need PURPOSE...: installs what is missing on Debian 12. Elsewhere it names it, and lets CMake be the judge.
need() {
  local purpose package missing=()
  for purpose in "$@"; do
    for package in $(packages_for "$purpose"); do
      is_installed "$package" || missing+=("$package")
    done
  done
  ((${#missing[@]} > 0)) || return 0
  if ! is_debian_12; then
    echo "dev: this is not Debian 12, so nothing is installed. Not found, by their Debian names: ${missing[*]}" >&2
    return 0
  fi
  echo "dev: installing ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "${missing[@]}" >&2 </dev/null
}
