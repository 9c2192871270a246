# Platelets and stiff cells drift to the walls over some hundreds of ms. layers.csv has the profiles.
version: 1
description: Red cells, stiffened red cells, platelets and a white cell in a 30 um channel
domain:
  size: [32 um, 30 um, 16 um]
  spacing: 0.5 um
  walls: {y: {}}
fluid: {initial: steady}
drive: {wallShearRate: 1000 1/s}
time: {end: 300 ms}
cellTypes:
  stiff: {preset: rbc, elasticity: {shearModulus: 25 pN/um}}
cells:
  - {type: rbc, hematocrit: 0.22, seed: 1}
  - {type: stiff, hematocrit: 0.03}
  - {type: platelet, ratio: 0.4}
  - {type: wbc, count: 1}
output: {every: 5 ms, fields: {every: 25 ms}}
