#!/bin/sh
# What scripts/try-tarball.sh does as the user. Beside this file are slotsim.tar.gz and libkeep_headroom.so.
set -eux
cd "$(dirname "$0")"
test "$(id -u)" -ne 0

mkdir 'my tools: new' path
tar -xzf slotsim.tar.gz -C './my tools: new' --strip-components=1
ln -s "$PWD/my tools: new/bin/slotsim" path/
# A locale that does not exist, and a library folder as a module system sets it.
export PATH="$PWD/path:$PATH" LC_ALL=xx_XX.UTF-8 LD_LIBRARY_PATH=/opt/none
test -s 'my tools: new/share/doc/slotsim/licenses/libc6.copyright'
grep -q simgrid= 'my tools: new/share/doc/slotsim/licenses/SOURCES'

slotsim example quickstart >quickstart.yaml
slotsim run quickstart.yaml >table.txt
grep '^Offline optimum (exact)' table.txt
test -s results/quickstart/report.html

slotsim run quickstart.yaml --quiet --out loaded \
  --set 'policies=[first-fit, {name: plugin, library: libkeep_headroom.so, headroom: 0}]'
test "$(cksum <loaded/jobs-first-fit.csv)" = "$(cksum <loaded/jobs-plugin.csv)"

# read_as ENCODING BYTES TEXT
read_as() {
  printf 'id,arrival,duration,slots\n%b,0,60,1\n' "$2" >jobs.csv
  cat >encoded.yaml <<EOF
capacity: concurrent
hosts: [{name: node, count: 1, slots: 2}]
jobs: {source: trace, file: jobs.csv, encoding: $1}
policies: [first-fit]
EOF
  slotsim run encoded.yaml --quiet --out "$1"
  grep "$3" "$1/jobs-first-fit.csv"
}
read_as ISO-8859-1 'caf\0351' café
read_as EUC-JP '\0306\0374\0313\0334' 日本  # its module loads another

# Stand-ins for Slurm, which run each script at once and note their environment.
printf '#!/bin/sh\necho "MaxArraySize = 1"\n' >path/scontrol
cat >path/sbatch <<'EOF'
#!/bin/sh
env >environment.txt
for script; do :; done
SLURM_ARRAY_TASK_ID=0 sh "$script" >>slurm.log 2>&1 && echo 7001
EOF
chmod +x path/scontrol path/sbatch
{ cat quickstart.yaml && echo 'sweep: {seeds: 2}'; } >sweep.yaml
slotsim sweep sweep.yaml --slurm --out swept
test -s swept/report.html
test "$(grep -E '^(LD_|GCONV_)' environment.txt)" = LD_LIBRARY_PATH=/opt/none
echo "tarball: works with $(getconf GNU_LIBC_VERSION)"
