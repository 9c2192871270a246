model: chemotaxis
description: A cell crawls by pseudopods up a gradient of a ligand that it binds and depletes (after MacDonald et al. 2016).
units: dimensionless
time: {end: 16000, step: 1}
membrane:
  shape: {kind: circle, radius: 0.1}
  spacing: 0.004
  speed: 1e-5 * a
  tension: lambda
  areaControl: {scale: 2e-6, decayRate: 0.02}
  noise: {correlationTime: 20, correlationLength: 0.02, seed: 1}
rim: {radius: 0.3}
parameters:
  field: 5.3 + 8.5 * (x + 0.1)
  receptors: 7e4 / (2 * pi * 0.1)
  binding: (receptors - ls) * l / 30 - ls
  # The rate at which bound ligand is taken into the cell. The paper has none.
  uptake: 0.01
  # The paper does not give its noise.
  eta: 1 + 0.01 * noise
  signal: 0.02 * (eta + ls / receptors)
species:
  # The activator, the global inhibitor and the local one.
  a:
    in: membrane
    diffusivity: 4e-7
    initial: 2
    reaction: signal * (a^2 / b + 0.1) / ((0.2 + c) * (1 + 5e-4 * a^2)) - 0.02 * a
  b: {in: membrane, diffusivity: 4e-5, initial: 2, reaction: 0.03 * (mean_a - b)}
  c: {in: membrane, diffusivity: 2.8e-6, initial: 1, reaction: 0.007 * a - 0.013 * c}
  # The ligand, and the receptors that have bound it.
  l: {diffusivity: 10, initial: field, influx: {membrane: -binding}, value: {rim: field}}
  ls: {in: membrane, diffusivity: 1e-6, initial: receptors * field / (30 + field), reaction: binding - uptake * ls}
solver: {tolerance: 1e-7, curveTolerance: 1e-4}
output: {every: 100}
