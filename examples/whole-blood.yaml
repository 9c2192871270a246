# The box of Kassen 2021, §5.2, on a coarser grid. The paper's spacing is 0.2 um.
version: 1
description: Eight red cells and two platelets over a bumpy endothelium, sheared at 1000/s
domain:
  size: [16 um, 12 um, 16 um]
  spacing: 0.5 um
  walls:
    y:
      low: {velocity: [0, 0, 0]}
      high: {velocity: [0, 0, 12 mm/s]}
fluid:
  density: 1 g/cm^3
  viscosity: 1.2 cP
  initial: steady
time: {end: 15 ms, step: auto}
coupling: {kernel: bspline4}
endothelium: {kind: bumpy}
cellTypes:
  # Twice the dissertation's area modulus, and still a thousandth of a real cell's. With 0.25 dyn/cm a cell's area
  # changes by over 2% in this flow.
  rbc: {elasticity: {bulkModulus: 0.5 dyn/cm}}
cells:
  - {type: rbc, center: [4 um, 6.5 um, 1 um], axis: [0, 0, 1]}
  - {type: rbc, center: [12 um, 6.5 um, 3 um], axis: [0, 0, 1]}
  - {type: rbc, center: [4 um, 6.5 um, 5 um], axis: [0, 0, 1]}
  - {type: rbc, center: [12 um, 6.5 um, 7 um], axis: [0, 0, 1]}
  - {type: rbc, center: [4 um, 6.5 um, 9 um], axis: [0, 0, 1]}
  - {type: rbc, center: [12 um, 6.5 um, 11 um], axis: [0, 0, 1]}
  - {type: rbc, center: [4 um, 6.5 um, 13 um], axis: [0, 0, 1]}
  - {type: rbc, center: [12 um, 6.5 um, 15 um], axis: [0, 0, 1]}
  - {type: platelet, center: [8 um, 2.5 um, 3 um], axis: [0, 1, 0]}
  - {type: platelet, center: [0 um, 2.5 um, 12 um], axis: [0, 1, 0]}
output: {every: 1 ms}
