# A discharge haematocrit near 0.45. rheology.csv has the apparent viscosity and the cell-free layer.
version: 1
description: Blood in a 20 um tube, at a mean velocity of 2 mm/s
domain:
  size: [20 um, 22 um, 22 um]
  spacing: 0.5 um
vessel: {kind: tube, radius: 10 um}
drive: {flowRate: pi * (10 um)^2 * 2 mm/s}
time: {end: 60 ms}
cellTypes:
  rbc: {interiorViscosity: 6 cP}
cells:
  - {type: rbc, hematocrit: 0.36, seed: 1}
output: {every: 1 ms}
