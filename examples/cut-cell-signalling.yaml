model: cut-cell
description: Cdc42, Rac and Rho light up the thin protrusions of a spread cell first (after Strychalski et al. 2010).
units: dimensionless
domain: {spacing: 0.01}
time: {end: 2}
cell:
  # A round body, a broad lamella, and four protrusions. For a micrograph: {kind: image, file: cell.png, pixelSize: 0.002}
  shape:
    kind: polar
    radius: >-
      0.24 + 0.16 * exp(3 * (cos(theta - 0.2) - 1)) + 0.015 * sin(7 * theta)
      + 0.3 * exp(70 * (cos(theta - 1.9) - 1)) + 0.42 * exp(60 * (cos(theta - 3) - 1))
      + 0.26 * exp(80 * (cos(theta - 4) - 1)) + 0.2 * exp(90 * (cos(theta - 5.1) - 1))
parameters:
  D: 0.1
  S: 1
  Km: 0.2
  k1: 5
  k2: 3
  k3: 1
  k4: 3
  k5: 1
  k6: 5
  k7: 1
  k8: 3
  k9: 5
  # The signal activates Cdc42 at the membrane. The other three are net rates of activation in the cytoplasm.
  signal: k1 * S * Cdc42_i / (Km + Cdc42_i)
  cdc42: k3 * Cdc42_a * Cdc42_i / (Km + Cdc42_i) - k2 * Cdc42_a / (Km + Cdc42_a)
  rac: (k6 * Cdc42_a + k7 * Rac_a) * Rac_i / (Km + Rac_i) - (k4 * Rho_a + k5) * Rac_a / (Km + Rac_a)
  rho: k9 * Rac_a * Rho_i / (Km + Rho_i) - k8 * Rho_a / (Km + Rho_a)
species:
  Cdc42_a: {diffusivity: D, reaction: cdc42, influx: {membrane: signal}}
  Rac_a: {diffusivity: D, reaction: rac}
  Rho_a: {diffusivity: D, reaction: rho}
  Cdc42_i: {diffusivity: D, initial: 1, reaction: -cdc42, influx: {membrane: -signal}}
  Rac_i: {diffusivity: D, initial: 1, reaction: -rac}
  Rho_i: {diffusivity: D, initial: 1, reaction: -rho}
output: {every: 0.04}
