model: viscoelastic-flow
description: A soft clot in a Newtonian fluid rings, stretches and tumbles when a four-roll mill starts (Guy and Fogelson 2008).
units: dimensionless
domain: {size: [1, 1], spacing: 0.0052083333333333333}
fluid:
  viscosity: 0.04
  bodyForce: ['3.2 * sin(2 pi x) * cos(2 pi y)', '-3.2 * cos(2 pi x) * sin(2 pi y)']
network:
  shearModulus: 'hypot(x - 0.45, y - 0.42) < 0.2 ? 1 : 0'
  relaxationTime: 1
time: {end: 3}
output: {every: 0.05}
