version: 1
description: Over a thousand red cells at haematocrit 0.4, sheared at 500/s
domain:
  size: [64 um, 64 um, 64 um]
  spacing: 0.5 um
  walls:
    y:
      low: {velocity: [-16 mm/s, 0, 0]}
      high: {velocity: [16 mm/s, 0, 0]}
fluid: {initial: steady}
time: {end: 2 ms}
cells:
  - {type: rbc, hematocrit: 0.4, seed: 1}
output:
  every: 0.5 ms
  fields: {every: 1 ms, stride: 2, include: [velocity]}
  cells: {every: 1 ms}
