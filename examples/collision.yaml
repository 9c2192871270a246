# Kassen 2021, §5.1.3: the edge of one cell is driven into the face of another, from 0.8 um apart.
# The paper's fictitious force density is 0.1 dyn/cm; over a cell of 134 um^2 we take it as 10 Pa, or 1340 pN.
version: 1
description: Two red cells are driven into each other, and stay distinct
domain:
  size: [20 um, 12 um, 12 um]
  spacing: 0.4 um
  walls: {y: {}}
time: {end: 1.5 ms}
coupling: {kernel: cosine4}
cells:
  - {type: rbc, center: [6 um, 6 um, 6 um], axis: [0, 1, 0], force: [1340 pN, 0, 0]}
  - {type: rbc, center: [12 um, 6 um, 6 um], axis: [1, 0, 0], force: [-1340 pN, 0, 0]}
output: {every: 0.1 ms}
