# Kassen 2021, chapter 3, §5.1, in a tube that runs the whole length of a periodic box.
version: 1
description: A red cell takes a parachute shape in a 10 um capillary, in creeping flow on a harmonic surface
domain:
  size: [16 um, 16 um, 16 um]
  spacing: 0.5 um
fluid:
  equations: stokes
  bodyForce: [0.08 pN/um^3, 0, 0]
time: {end: 50 ms}
coupling: {correction: none}
vessel: {kind: tube, axis: x, radius: 5 um, stiffness: 8 pN/um^3}
cellTypes:
  red:
    shape: {kind: biconcave, radius: 3.91 um}
    surface: {kind: harmonics, points: 225, samples: 882}
    elasticity: {law: neo-hookean, shearModulus: 2.5 pN/um, bulkModulus: 125 pN/um}
    bending: {modulus: 0.05 pN um}
cells:
  - {type: red, center: [4 um, 8 um, 8 um], axis: [1, 0, 0]}
output: {every: 2.5 ms}
