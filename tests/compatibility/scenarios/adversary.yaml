capacity: horizon
hosts: [{name: a, count: auto, slots: 2}]
jobs: {source: adversary, k: 2, d: 2}
policies: [weighted-assignment]
