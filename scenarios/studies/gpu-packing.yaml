# How much of a GPU cluster can a policy hand out? Run it with `slotsim sweep`.
#
# The experiment of Weng et al., "Beware of Fragmentation", USENIX ATC 2023, on Alibaba's 1,213 nodes. Pods arrive in a
# random order and never leave, until they have asked for 130% of the GPUs. docs/packing.md has the results.
#
# Needs four files from data/csv/ of github.com/hkust-adsl/kubernetes-scheduler-simulator, as they are, in data/alibaba/
# at the top of the checkout.
capacity: horizon
resources: {memory: amount, gpu: devices}
objective: {resource: gpu}
hosts:
  file: ../../data/alibaba/openb_node_list_gpu_node.csv
  columns: {name: sn, slots: cpu_milli, resources: {memory: memory_mib, gpu: gpu}}   # a slot is a thousandth of a CPU
  units: {memory: MiB}
  group_by: model
  shuffle: true       # ties go to the first host, and the paper breaks them in a random order
jobs:
  source: trace
  file: ../../data/alibaba/openb_pod_list_default.csv
  columns:
    id: name
    arrival: creation_time
    slots: cpu_milli
    resources: {memory: memory_mib, gpu: [num_gpu, gpu_milli]}
    requires: {model: gpu_spec}
  units: {memory: MiB, gpu: 0.001}
  shuffle: true
  fill_to: 1.3
policies:
  - {name: fgd, mix: known, ignore: [memory]}     # as published: told the whole list, and blind to memory
  - {name: least-stranding, mix: known}
  - {name: least-stranding, label: least-stranding-learned, mix: learned}
  - {name: fgd, label: fgd-learned, mix: learned, ignore: [memory]}
  - {name: dot-product, ignore: [memory]}
  - most-allocated
  - least-allocated
  - balanced-allocation
  - best-fit
  - first-fit
  - random

sweep:
  vary:
    jobs.file:
      - ../../data/alibaba/openb_pod_list_default.csv
      - ../../data/alibaba/openb_pod_list_gpuspec33.csv
      - ../../data/alibaba/openb_pod_list_gpushare60.csv
  seeds: 10
  measure: resources.gpu.utilization
