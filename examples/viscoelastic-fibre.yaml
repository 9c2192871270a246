model: viscoelastic-fibre
description: An ellipse of Kelvin-Voigt fibre relaxes, at a viscosity that no explicit step can bear (Strychalski and Guy 2012).
units: dimensionless
domain: {size: [1, 1], spacing: 0.03125}
fluid: {viscosity: 1}
time: {end: 0.5, step: 0.005, scheme: semi-implicit}
fibres:
  - shape: {kind: ellipse, radii: [0.4, 0.15625]}
    center: [0.5, 0.5]
    points: 100
    stiffness: 10
    viscosity: 10
output: {every: 0.01}
