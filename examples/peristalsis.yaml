model: immersed-gel
description: Waves along two walls pump a viscoelastic gel and the particles in it (after Du, Guy and Fogelson 2014).
units: dimensionless
domain: {size: [1, 1], spacing: 1 / 64, walls: {y: {}}}
time: {end: 1.5}
solvent: {viscosity: 1}
network:
  viscosity: 4
  fraction: 0.3
  drag: 10
  osmoticPressure: {scale: 10}
  links: {modulus: 1, ruptureRate: 1}
sheets:
  - {name: floor, origin: [0, 0.5], path: [q, -0.2 - 0.05 * sin(2 * pi * (q - t))], tether: 8000, penalty: 800}
  - {name: roof, origin: [0, 0.5], path: [q, 0.2 + 0.05 * sin(2 * pi * (q - t))], tether: 8000, penalty: 800}
particles:
  - {shape: {kind: circle, radius: 0.06}, center: [0.2, 0.58], stiffness: 50, bending: 0.005, penalty: 10000}
  - {shape: {kind: ellipse, radii: [0.08, 0.045]}, center: [0.33, 0.41], stiffness: 50, bending: 0.005, penalty: 10000}
  - {shape: {kind: stadium, length: 0.16, width: 0.08}, center: [0.55, 0.52], stiffness: 50, bending: 0.005, penalty: 10000}
flux: {x: 0.5, between: [floor, roof]}
output: {every: 0.025}
