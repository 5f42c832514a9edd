capacity: concurrent
hosts: {file: nodes.csv, columns: {name: sn, slots: gpu}, group_by: model}
jobs:
  source: trace
  file: pods.csv
  format: csv
  columns: {id: name, arrival: created, end: deleted, slots: gpus, requires: {model: spec}}
  window: {from: 0, until: 1h}
  limit: 3
  rate_factor: 2
policies: [first-fit]
