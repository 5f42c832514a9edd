# half/ holds three of this sweep's eight runs, one for each kind of input, and a fourth that is torn.
capacity: horizon
hosts: [{name: node, count: 2, slots: 1}]
jobs: {source: trace, file: jobs.csv}
policies: [weighted-assignment, first-fit]
sweep:
  vary:
    hosts:
      - {file: hosts.csv}
      - {file: platform.xml}
      - [{name: node, count: 2, slots: 1}]
      - [{name: node, count: 2, slots: 2}]
  seeds: 2
