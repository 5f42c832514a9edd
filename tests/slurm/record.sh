#!/usr/bin/env bash
# record.sh [FOLDER...]: runs each folder's `submissions` on a real Slurm that has the folder's slurm.conf, and stores
# what Slurm says in jobs.sacct, nodes.txt and shares.txt. The default is every folder of cases/. See README.md.
set -euo pipefail
PATH=$PATH:/usr/sbin
export TZ=UTC LC_ALL=C

((EUID == 0)) || { echo "record.sh: needs root, to run jobs as several users" >&2 && exit 1; }
hash munged mariadbd slurmdbd slurmctld slurmd sbatch
(($# > 0)) || set -- "$(dirname "$0")"/cases/*/

fields=JobID,JobIDRaw,User,Account,Partition,QOS,Submit,Eligible,Start,End,Elapsed,Timelimit,State,NNodes,NCPUS
fields+=,ReqCPUS,ReqMem,ReqTRES,AllocTRES,NodeList,Priority,Flags
ports_each=64
top=$(mktemp -d)
chmod 755 "$top"
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SACCT_@}"

# Ports that nothing uses, below the range that the kernel hands out.
first_free_port() {
  local count=$1 first=$((10000 + RANDOM % 8000)) port
  for ((port = first; port < first + count; ++port)); do
    ! grep -qs ":$(printf %04X "$port") " /proc/net/tcp /proc/net/tcp6 || first=$((port + 1))
  done
  echo "$first"
}

# start LOG COMMAND...
start() {
  setpriv --pdeathsig KILL "${@:2}" >"$1.log" 2>&1 &
  children+=($!)
}

# The last one first, as it may need the others to finish.
stop_children() {
  local index
  for ((index = ${#children[@]} - 1; index >= 0; --index)); do
    kill "${children[index]}" 2>/dev/null || true
    wait "${children[index]}" || true
  done
}

# await SECONDS COMMAND...
await() {
  local deadline=$((SECONDS + $1))
  until "${@:2}" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || { echo "record.sh: gave up waiting for: ${*:2}" >&2 && return 1; }
    sleep 2
  done
}

rows_of() { sed -E '/^[[:space:]]*(#|$)/d' "$@"; }

# Lines of ACCOUNT SHARES USER SHARES.
accounts_of() { if [[ -f $1/accounts ]]; then rows_of "$1/accounts"; else echo physics 1 alice 1; fi; }

# The users exist for Slurm's processes alone, through nss_wrapper.
invent_users() {
  local folder
  echo "root:x:0:0::/:/bin/sh" >"$top/passwd"
  printf 'root:x:0:\nusers:x:100:\n' >"$top/group"
  for folder in "$@"; do accounts_of "$folder"; done |
    awk '!seen[$3]++ { print $3 ":x:" 61000 + NR ":100::/:/bin/sh" }' >>"$top/passwd"
  # Slurm listens on the address of the machine's name, which must be loopback.
  echo "127.0.0.1 localhost" >"$top/hosts"
  export LD_PRELOAD=libnss_wrapper.so NSS_WRAPPER_{PASSWD="$top/passwd",GROUP="$top/group",HOSTS="$top/hosts"}
  export NSS_WRAPPER_HOSTNAME=localhost
}

start_accounting() {
  (umask 077 && head -c 128 /dev/urandom >"$top/munge.key")
  start "$top/munged" munged --foreground --force --socket="$top/munge.socket" --key-file="$top/munge.key" \
    --pid-file="$top/munge.pid" --seed-file="$top/munge.seed"
  mariadb-install-db --no-defaults --datadir="$top/db" --skip-test-db >"$top/install-db.log" 2>&1
  export MYSQL_UNIX_PORT=$top/db.socket
  start "$top/mariadbd" mariadbd --no-defaults --user=root --datadir="$top/db" --socket="$MYSQL_UNIX_PORT" \
    --skip-networking --innodb-flush-log-at-trx-commit=0
  await 120 mariadb-admin --no-defaults --socket="$MYSQL_UNIX_PORT" ping
  (umask 077 && cat >"$top/slurmdbd.conf") <<EOF
AuthInfo=socket=$top/munge.socket
CommunicationParameters=NoInAddrAny
DbdHost=localhost
DbdPort=$port
PidFile=$top/slurmdbd.pid
SlurmUser=root
StorageType=accounting_storage/mysql
StorageHost=localhost
StorageUser=root
EOF
  export SLURM_CONF=$top/slurm.conf
  local_settings "$top" 1 >"$SLURM_CONF"
  start "$top/slurmdbd" slurmdbd -D
  await 120 sacctmgr list cluster
}

# local_settings HOME PORT: all that has no bearing on the schedule.
local_settings() {
  cat <<EOF
ClusterName=site$2
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$2
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
SlurmdUser=root
AuthInfo=socket=$top/munge.socket
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=localhost
AccountingStoragePort=$port
AccountingStoragePass=$top/munge.socket
StateSaveLocation=$1/state
SlurmdSpoolDir=$1/spool/%n
SlurmctldPidFile=$1/slurmctld.pid
SlurmdPidFile=$1/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=60
SlurmdParameters=config_overrides
EOF
}

# configure FOLDER HOME PORT: each node is a slurmd with a port of its own, and its GPUs are empty files.
configure() {
  local folder=$1 home=$2 next=$3 names rest node gpus
  mkdir -p "$home"/{state,spool}
  touch "$home"/gpu{0..15} "$home/gres.conf"
  local_settings "$home" "$next" >"$home/slurm.conf"
  while read -r names rest; do
    if [[ $names != NodeName=* ]]; then
      echo "$names $rest" >>"$home/slurm.conf"
      continue
    fi
    for node in $(scontrol show hostnames "${names#*=}"); do
      nodes+=("$node")
      echo "NodeName=$node NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((++next)) $rest" >>"$home/slurm.conf"
      if [[ $rest =~ Gres=gpu:([0-9]+) ]]; then
        gpus=${BASH_REMATCH[1]}
        echo "NodeName=$node Name=gpu File=$home/gpu[0-$((gpus - 1))]" >>"$home/gres.conf"
      fi
    done
  done <"$folder/slurm.conf"
  ((${#nodes[@]} < ports_each)) || { echo "record.sh: $folder has too many nodes" >&2 && return 1; }
}

# add_accounts FOLDER CLUSTER
add_accounts() {
  accounts_of "$1" | awk -v cluster="$2" '
    NR == 1 { print "add cluster " cluster }
    !seen[$1]++ { print "add account " $1 " cluster=" cluster " fairshare=" $2 }
    { print "add user " $3 " cluster=" cluster " account=" $1 " fairshare=" $4 }' |
    while read -ra words; do sacctmgr --immediate "${words[@]}" >/dev/null; done
}

all_idle() { [[ $(sinfo --noheader --format=%t | sort -u) == idle ]]; }
none_queued() { local jobs && jobs=$(squeue --noheader) && [[ -z $jobs ]]; }
log_of_jobs() { sacct --allusers --allocations --duplicates --parsable2 --starttime=now-1days --format="$fields"; }
all_logged() { ! log_of_jobs | grep -E 'PENDING|RUNNING|Unknown'; }

submit_all() {
  local begin=${EPOCHREALTIME/./} number=0 at user seconds options ahead
  while read -r at user seconds options; do
    ahead=$((begin + at * 1000000 - ${EPOCHREALTIME/./}))
    ((ahead <= 0)) || sleep "${ahead}e-6"
    if [[ $user == cancel ]]; then
      scancel --state=PENDING --name="job$seconds"
    else
      # shellcheck disable=SC2086 # the options are several words
      sbatch --quiet --uid="$user" --gid=users --job-name="job$((++number))" --chdir=/ --output=/dev/null \
        --export=NONE ${options%%#*} --wrap="exec /bin/sleep $seconds"
    fi
  done < <(rows_of "$1/submissions")
}

# record FOLDER PORT, in a shell of its own.
record() {
  local folder=$1 home=$top/$2 node
  children=()
  nodes=()
  configure "$folder" "$home" "$2"
  export SLURM_CONF=$home/slurm.conf
  trap 'timeout 20 scancel --account="$accounts" || true; await 30 none_queued || true; stop_children' EXIT
  accounts=$(accounts_of "$folder" | cut -d' ' -f1 | paste -sd,)
  start "$home/slurmctld" slurmctld -D
  for node in "${nodes[@]}"; do
    start "$home/slurmd-$node" slurmd -D -N "$node"
  done
  await 180 all_idle
  scontrol show nodes | sed -E '/^ +(NodeAddr|OS|BootTime|LastBusyTime|CapWatts|CurrentWatts|ExtSensorsJoules)=/d
    s/ (Arch|CPULoad|FreeMem)=[^ ]*//g; s/ +$//' >"$home/nodes.txt"
  if grep -q priority/multifactor "$SLURM_CONF"; then
    sshare --all --parsable2 >"$home/shares.txt"
  fi
  sleep 5 # a new controller is slow to start its first job
  submit_all "$folder"
  await 3600 none_queued
  await 120 all_logged
  log_of_jobs >"$home/jobs.sacct"
  cp "$home"/*.txt "$home/jobs.sacct" "$folder"
  echo "recorded $folder"
}

finish() {
  local code=$?
  stop_children
  if ((code == 0)); then rm -r "$top"; else echo "record.sh: the daemons' logs are in $top" >&2; fi
}

children=()
trap finish EXIT
port=$(first_free_port $(($# * ports_each + 1)))
invent_users "$@"
start_accounting
folders=("$@")
for index in "${!folders[@]}"; do
  add_accounts "${folders[index]}" "site$((port + 1 + index * ports_each))"
done
recorders=()
for index in "${!folders[@]}"; do
  record "${folders[index]}" $((port + 1 + index * ports_each)) &
  recorders+=($!)
  children+=($!)
done
for recorder in "${recorders[@]}"; do
  wait "$recorder"
done
