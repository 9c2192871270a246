model: poroelastic
description: A bleb swells where the membrane parts from the cortex of a poroelastic cell (Strychalski et al. 2015).
domain: {size: [30 um, 30 um], spacing: 0.75 um}
fluid: {viscosity: 1 Pa s}
# The automatic step is a bound, and here a third of what is stable.
time: {end: 8 s, step: 0.1 ms}
cells:
  - shape: {kind: circle, radius: 10 um}
    center: [15 um, 15 um]
    membrane:
      tension: 40 pN/um
      stiffness: 4 pN/um
      attachment: 2500 pN/um^3
      # The links take up the load first.
      ruptures: [{time: 0.2 s, halfAngle: 12.375 deg}]
    cortex: {tension: 250 pN/um, stiffness: 100 pN/um, drag: 10 pN s/um^3, depth: 0.01 um, attachment: 100 pN/um^3}
    network: {elasticity: springs, shearModulus: 1 kPa, drag: 10 pN s/um^4}
# The front, the rear and the outside.
probes: [[22 um, 15 um], [8 um, 15 um], [1 um, 1 um]]
output: {every: 0.1 s}
