# Kassen 2021, §5.1.1: a red cell with Skalak's law alone, stretched at constant volume and let go.
version: 1
description: A stretched red cell relaxes to its resting shape, by the two-stage scheme on an RBF surface
domain:
  size: [16 um, 16 um, 16 um]
  spacing: 0.4 um
  walls: {y: {}}
time: {end: 180 us, scheme: rk2}
coupling: {kernel: roma3}
cellTypes:
  rbc:
    surface: {kind: rbf, points: 250, samples: 1000}
    bending: {modulus: 0}
    membraneViscosity: 0
cells:
  - {type: rbc, center: [8 um, 8 um, 8 um], deform: [0.9090909090909091, 1, 1.1]}
output: {every: 10 us}
