# shellcheck shell=bash
# The packages for each purpose on Debian 12 and 13 and on Ubuntu 24.04, and their installation. Sourced by ./dev.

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
    slurm-accounting) echo slurmdbd mariadb-server libnss-wrapper ;;
    lint) echo "$(clang_tool clang-format)" "$(clang_tool clang-tidy)" shellcheck eslint node-typescript git ;;
    sanitize) echo "$(clang_tool clang)" "$(clang_tool libclang-rt)-dev" mold ;;
    python) echo python3 python3-dev python3-venv ;;
    package) echo dpkg-dev file gzip ;;
    chroot) echo debootstrap debian-archive-keyring rsync ;;
    ci) echo ccache git ;;
  esac
}

# Such as debian-12.
distribution() {
  # shellcheck source=/dev/null
  (source /etc/os-release && echo "${ID:-}-${VERSION_ID:-}") 2>/dev/null || true
}

# The name with the version to use here. clang-tidy 22 passes over system headers, which makes it three times as fast.
clang_tool() {
  case $(distribution)/$1 in
    debian-1[23]/clang-tidy) echo "$1-22" ;;
    debian-13/*) echo "$1-19" ;;
    *) echo "$1-16" ;;
  esac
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

missing_for() {
  local purpose package
  for purpose in "$@"; do
    for package in $(packages_for "$purpose"); do
      is_installed "$package" || echo "$package"
    done
  done
}

# need PURPOSE...: installs what is missing. On another distribution it names it, and lets CMake be the judge.
need() {
  local missing
  mapfile -t missing < <(missing_for "$@")
  ((${#missing[@]} > 0)) || return 0
  case $(distribution) in
    debian-12 | debian-13 | ubuntu-24.04) ;;
    *)
      echo "dev: nothing is installed on this distribution. Not found, by their Debian names: ${missing[*]}" >&2
      return 0
      ;;
  esac
  # One at a time: `apt-get update` fails where it finds another at work.
  (
    flock 9
    mapfile -t missing < <(missing_for "$@")
    ((${#missing[@]} > 0)) || exit 0
    echo "dev: installing ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
      -o DPkg::Lock::Timeout=300 "${missing[@]}"
  ) >&2 </dev/null 9</etc/apt
}
