model: gel
description: A four-roll mill stretches a blob of gel, which snaps back when the mill stops (after Wright, Guy, Du and Fogelson 2011).
units: dimensionless
domain: {size: [1, 1], spacing: 1/64}
density: 1
solvent: {viscosity: 0.0004, bulkViscosity: 0.0008}
network:
  # A disc of radius 0.175 in a thin background, with 0.1 of network in all.
  fraction: >-
    0.05 + 1989 / (896 pi) * max(0, 1 - (hypot(x - 0.5, y - 0.5) / 0.175)^8)^4
    * (4 (hypot(x - 0.5, y - 0.5) / 0.175)^8 + 1)
  viscosity: 0.04
  bulkViscosity: 0.08
  drag: 10
  osmoticPressure: {scale: 0.05}
  links: {modulus: 1, ruptureRate: 0.2}
# It would keep four rolls of unit speed turning in one fluid of the mixture's mean viscosity, 0.00436.
bodyForce:
  - (t < 2.5) * (1 - exp(-5 t)) * (pi sin(4 pi x) + 8 pi^2 * 0.00436 sin(2 pi x) cos(2 pi y))
  - (t < 2.5) * (1 - exp(-5 t)) * (pi sin(4 pi y) - 8 pi^2 * 0.00436 sin(2 pi y) cos(2 pi x))
time: {end: 6}
output: {every: 0.1}
