# Kassen 2021, §5.2: two platelets lie parallel to a flat wall, 0.3 and 0.5 um above it. motions.csv lists their tumbles.
version: 1
description: Two platelets travel along a flat endothelium at 1000/s
domain:
  size: [12 um, 8 um, 8 um]
  spacing: 0.25 um
  walls:
    y:
      low: {velocity: [0, 0, 0]}
      high: {velocity: [0, 0, 7 mm/s]}
fluid: {initial: steady}
time: {end: 40 ms}
endothelium: {kind: flat}
cells:
  - {type: platelet, center: [3 um, 1.8 um, 4 um], axis: [0, 1, 0]}
  - {type: platelet, center: [9 um, 2 um, 4 um], axis: [0, 1, 0]}
output: {every: 0.5 ms}
