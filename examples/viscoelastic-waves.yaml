model: viscoelastic-flow
description: An eddy sends shear waves across a round clot. They echo from its rim, while a four-roll mill stretches it (Guy and Fogelson 2008).
units: dimensionless
domain: {size: [1, 1], spacing: 0.00625}
fluid:
  viscosity: 0.002
  initial:
    - '-60 * (y - 0.44) * exp(-((x - 0.4)^2 + (y - 0.44)^2) / 0.002)'
    - '60 * (x - 0.4) * exp(-((x - 0.4)^2 + (y - 0.44)^2) / 0.002)'
  bodyForce: ['t * sin(2 pi x) * cos(2 pi y)', '-t * cos(2 pi x) * sin(2 pi y)']
network:
  shearModulus: 'hypot(x - 0.5, y - 0.5) < 0.3 ? 1 : 0'
  relaxationTime: 2
time: {end: 1.5}
output: {every: 0.025}
