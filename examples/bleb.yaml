# Kassen 2021, chapter 3, §5.2. Its table is damaged, so the shear modulus, the cortex's tension and the adhesion are
# those of Strychalski, Copos, Lewis and Guy 2015. The bleb's size is in blebs.csv.
version: 1
description: A bleb grows where the membrane comes loose from a contracting, porous cortex
domain:
  size: [30 um, 30 um, 30 um]
  spacing: 0.9375 um
fluid: {equations: stokes, viscosity: 1 Pa s}
time: {end: 10.2 s}
coupling: {correction: none}
cellTypes:
  blebbing:
    shape: {kind: sphere, radius: 10 um}
    elasticity: {law: neo-hookean, shearModulus: 4 pN/um, bulkModulus: 40 pN/um}
    surfaceTension: 40 pN/um
    cortex:
      tension: 250 pN/um
      drag: 10 pN s/um^3
      adhesion: 2500 pN/um^3
      release: {time: 0.2 s, angle: 14.4 deg}
cells:
  - {type: blebbing, center: [15 um, 15 um, 15 um]}
output: {every: 0.2 s}
