# A day's reservations in a small datacenter: which policy fills the most slots?
#
# A placed job keeps its slot (capacity: horizon), so the best possible placement is known exactly.
# Each job can only run where a copy of its data lies, and some hosts hold more popular data than others.
name: quickstart
seed: 1
capacity: horizon

hosts:
  - {name: gpu, count: 24, slots: 8, labels: {kind: gpu}}
  - {name: highmem, count: 16, slots: 32, labels: {kind: highmem}}
  - {name: standard, count: 120, slots: 16, labels: {kind: standard}}

jobs:
  source: generate
  count: 2700
  rate: 0.03          # arrivals per second
  classes:
    - {name: training, share: 1, requires: {kind: gpu}, candidates: 3}
    - {name: analytics, share: 2, requires: {kind: [highmem, standard]}, candidates: 3, skew: 0.5}
    - {name: web, share: 7, candidates: 3}

policies:
  - weighted-assignment-vc
  - {name: weighted-assignment-vc, label: wa-per-host, demand: per-host}
  - balance
  - high-degree
  - first-fit
  - random
