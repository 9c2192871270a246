version: 1
description: Pulsing blood passes a narrowing from 20 to 12 um
domain:
  size: [48 um, 22 um, 22 um]
  spacing: 0.5 um
vessel: {kind: tube, radius: 10 um, stenosis: {severity: 0.4, length: 24 um}}
drive:
  flowRate:
    units: [ms, nL/s]
    points: [[0, 0.3], [4, 0.6], [10, 0.4], [20, 0.3]]
    repeat: true
time: {end: 40 ms}
cells:
  - {type: rbc, hematocrit: 0.2, seed: 1}
  - {type: platelet, ratio: 0.07}
output: {every: 1 ms}
