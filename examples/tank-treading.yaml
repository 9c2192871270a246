# Kassen 2021, §5.1.2. In cells.csv the short axis settles, while the pole, which the membrane carries, keeps turning.
version: 1
description: A red cell tank-treads in strong shear, 1000/s
domain:
  size: [12 um, 16 um, 16 um]
  spacing: 0.5 um
  walls:
    y:
      low: {velocity: [0, 0, -8 mm/s]}
      high: {velocity: [0, 0, 8 mm/s]}
fluid: {initial: steady}
time: {end: 40 ms}
cells:
  - {type: rbc, center: [6 um, 8 um, 8 um], axis: [0, 0.5403, 0.8415]}
output: {every: 1 ms}
