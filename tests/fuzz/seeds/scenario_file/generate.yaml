name: every-horizon-key
seed: 3
capacity: horizon
objective: jobs
hosts:
  - {name: a, count: 3, slots: 8, weight: 2, speed: 1.5, labels: {gpu: A100}}
  - {name: spare, slots: 4}
jobs:
  source: generate
  count: 40
  rate: 2
  classes:
    - {name: train, share: 2, slots: 1, duration: {exponential: 2h}, requires: {gpu: [A100]}, candidates: 2, skew: 0.5}
    - {name: other, duration: {lognormal: {median: 1m, sigma: 1}}}
policies:
  - WeightedAssignment(VW)
  - {name: weighted-assignment-vc, label: wa, k: 1, d: 4, demand: uniform}
  - {name: guarded, policy: first-fit}
  - forecast
