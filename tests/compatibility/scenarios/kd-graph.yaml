capacity: horizon
hosts: [{name: a, count: 6, slots: 3}]
jobs: {source: kd-graph, k: 3, d: 3}
policies: [weighted-assignment, best-fit, round-robin, random, two-choices, balance, high-degree, min-degree, ranking,
           perturbed-greedy, msvv]
