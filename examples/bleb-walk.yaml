description: Twenty-four cells crawl by blebs, which open by chance at the front, where myosin pulls harder
model: bleb-walk
time: {end: 1000 s}
front: {contractility: 0.0078}
back: {contractility: 0.0065}
noise: {kind: gillespie, adhesions: 300, paths: 24, seed: 1}
output: {every: 1 s}
