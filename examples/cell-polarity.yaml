model: polarity
description: Wave pinning of a Rho GTPase polarises a cell, which crawls off and then turns in circles (Liu et al. 2023).
units: dimensionless
domain: {size: [4.8, 4.8], spacing: 0.06}
time: {end: 30, step: 0.005}
cell: {shape: {kind: circle, radius: 1.3}, center: [0, -1]}
membrane: {speed: u - threshold, tensionOverFriction: 0.1}
parameters:
  threshold: 0.4
  mass: 6
  activation: -100 * u * (u - 0.5) * (u - 0.8 * v)
species:
  # The slight tilt stands for noise: a cell that is its own mirror image could not turn.
  u: {diffusivity: 0.5, reaction: activation, initial: 'y > -0.8 ? 0.8 + 0.01 * x : 0'}
  v: {diffusivity: 50, reaction: -activation, initial: (mass - total_u) / area}
conserved:
  - {species: [u, v], shift: v}
output: {every: 0.25}
