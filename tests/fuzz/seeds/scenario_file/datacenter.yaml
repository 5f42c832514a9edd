capacity: concurrent
when_full: queue
queue: {order: easy, max_wait: 10m}
execution: auto
warm_up: 1m
optimum: {effort: 0.1}
hosts:
  - name: a
    count: 2
    slots: 4
    cores: 2
    watts: {idle: 100, busy: 200, off: 5}
    speed_profile: {steps: [[0, 1], [100, 0.5]], period: 200}
network: {hosts_per_rack: 2, host_bandwidth: 1Gbps, rack_bandwidth: 10Gbps, storage_bandwidth: 10Gbps, latency: 1ms}
failures: {mttf: 1h, mttr: 5m, outages: [{hosts: a-0, from: 5m, until: 6m}], interrupted: retry, retries: 1}
jobs:
  source: generate
  count: 30
  rate: 0.03
  daily: {swing: 0.2, peak: 12h}
  bursts: {every: 1h, length: 5m, factor: 2}
  classes:
    - {name: short, duration: {uniform: [10, 60]}, input: 100MB}
    - {name: long, slots: 2, duration: {pareto: {min: 30, shape: 2}}}
policies: [balance]
