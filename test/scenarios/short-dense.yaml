# A small box of dense blood in fast shear, with a platelet. Uncorrected meshes degenerate in it within a few ms.
domain:
  size: [10 um, 12 um, 10 um]
  spacing: 0.5 um
  walls: {y: {low: {velocity: [-9 mm/s, 0, 0]}, high: {velocity: [9 mm/s, 0, 0]}}}
fluid: {initial: steady}
time: {end: 20 ms}
cellTypes: {rbc: {interiorViscosity: 6 cP}}
cells: [{type: rbc, hematocrit: 0.4, seed: 1}, {type: platelet, count: 1}]
output: {every: 1 ms}
