capacity: horizon
hosts:
  - &a {name: a, count: 2, slots: 4, cost: 1}
  - {<<: *a, name: b}
jobs: {source: generate, count: 10}
policies: [balance]
sweep: {vary: {hosts.a.count: [1, 2]}, seeds: 3}
plan: {vary: hosts.a.count, range: [1, 9], target: {rejection_rate: 0.1}}
