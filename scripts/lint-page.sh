#!/usr/bin/env bash
# Lints and type-checks the report page's JavaScript. Needs Debian's eslint and node-typescript.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../simulator/report/html/page"

# A Node.js that is not Debian's own does not look here by itself.
export NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs${NODE_PATH:+:$NODE_PATH}
eslint --format unix --max-warnings 0 .
tsc --project .
