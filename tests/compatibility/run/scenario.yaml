# Resolved by slotsim. This file reproduces the results beside it.
name: stored-run
capacity: horizon
hosts:
  - {name: a, count: 3, slots: 2, speed: 1, weight: 1}
jobs: {source: kd-graph, k: 2, d: 2, duration: 1, rate: 1}
policies: [weighted-assignment]
objective: utilization
seed: 1
