capacity: horizon
hosts: [{name: a, count: auto, slots: 1}]
jobs: {source: graph, file: graph.mtx, draw: 4}
policies: [ranking]
