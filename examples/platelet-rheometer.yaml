model: platelet-aggregation
description: An aggregate between two plates is sheared, then let go, and springs back (Wang and Fogelson 1999, §5.3).
units: dimensionless
domain: {size: [0.5, 1], spacing: 0.03125}
fluid: {density: 1, viscosity: 0.05}
time: {end: 5}
platelets: {resting: 0, activated: abs(y - 0.5) < 0.25}
links:
  formation: 5 exp(-((r - 1) / 0.3)^2)
  breaking: 3
  stiffness: 1
  age: 0.3125
  turnover: false
  longest: 3
  rings: 24
  angles: 8
rheometer: {bottom: 0.25, top: 0.75, displacement: 0.2 t, releaseTime: 1, stiffness: 2, tetherStiffness: 200}
output: {every: 0.05}
