# Optical tweezers. The axial diameter is extent_x_um in cells.csv, and the transverse one extent_y_um.
version: 1
description: A red cell is stretched by 88 pN at two ends of its rim
domain:
  size: [24 um, 12 um, 8 um]
  spacing: 0.5 um
time: {end: 30 ms}
cells:
  - {type: rbc, center: [12 um, 6 um, 4 um], stretch: {force: 88 pN, direction: [1, 0, 0]}}
output: {every: 2 ms}
