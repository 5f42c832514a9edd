# shellcheck shell=bash
# Other releases of Debian, each in a folder of its own. Sourced after packages.sh; everything here needs root.

chroots=${SLOTSIM_CHROOTS:-/var/cache/slotsim}

may_chroot() {
  unshare --mount --pid --fork --mount-proc chroot / true 2>/dev/null
}

# bootstrap SUITE [FLAG...]: a minimal Debian in $chroots/SUITE, made once.
bootstrap() {
  local folder=$chroots/$1
  [[ ! -f $folder/.ready ]] || return 0
  need chroot
  echo "dev: installing Debian $1 in $folder" >&2
  rm -rf --one-file-system "$folder"
  mkdir -p "$folder"
  debootstrap --variant=minbase "${@:2}" "$1" "$folder" ${SLOTSIM_MIRROR:+"$SLOTSIM_MIRROR"} | tail -n 3 >&2 || return 1
  if [[ -L $folder/proc ]]; then  # as debootstrap leaves it in a container
    rm "$folder/proc"
    mkdir "$folder/proc"
  fi
  printf '#!/bin/sh\nexit 101\n' >"$folder/usr/sbin/policy-rc.d"  # no package starts a service
  chmod +x "$folder/usr/sbin/policy-rc.d"
  touch "$folder/.ready"
}

# enter FOLDER [--userspec=USER:GROUP] [NAME=VALUE...] COMMAND...: its mounts and processes end with the command.
enter() {
  local folder=$1 user=--userspec=0:0
  shift
  if [[ $1 == --userspec=* ]]; then
    user=$1
    shift
  fi
  # shellcheck disable=SC2016
  unshare --mount --pid --fork --kill-child --mount-proc="$folder/proc" \
    sh -c 'mount --rbind /dev "$0/dev" && "$@"' "$folder" \
    chroot "$user" "$folder" /usr/bin/env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/tmp "$@"
}
