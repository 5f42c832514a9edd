#!/usr/bin/env bash
# Makes docs/quickstart.png again: the top of the report of scenarios/quickstart.yaml.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# shellcheck source=scripts/packages.sh
source scripts/packages.sh
need browser

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
./dev run scenarios/quickstart.yaml --out "$scratch/results" --quiet

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
  --disable-component-update --disable-sync --user-data-dir="$scratch/profile"
  --hide-scrollbars --disable-lcd-text "--window-size=1180,700" --screenshot="$scratch/top.png")
if ((EUID == 0)); then
  flags+=(--no-sandbox) # its sandbox refuses to start as root
fi
if ! chromium "${flags[@]}" "file://$scratch/results/report.html" >"$scratch/log" 2>&1 || [[ ! -s $scratch/top.png ]]; then
  cat "$scratch/log" >&2
  exit 1
fi
mv "$scratch/top.png" docs/quickstart.png
echo "Wrote docs/quickstart.png"
