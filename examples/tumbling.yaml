# Kassen 2021, §5.1.2. The cell starts one radian from lying flat. Its short axis, in cells.csv, keeps turning.
version: 1
description: A red cell tumbles in weak shear, 50/s
domain:
  size: [12 um, 16 um, 12 um]
  spacing: 0.8 um
  walls:
    y:
      low: {velocity: [0, 0, -0.4 mm/s]}
      high: {velocity: [0, 0, 0.4 mm/s]}
fluid: {initial: steady}
time: {end: 400 ms}
cellTypes:
  rbc: {surface: {points: 362}}
cells:
  - {type: rbc, center: [6 um, 8 um, 6 um], axis: [0, 0.5403, 0.8415]}
output: {every: 5 ms}
