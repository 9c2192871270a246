model: structures
description: A stretched rubber band in 2D snaps back, and rings until it is a circle.
units: dimensionless
domain: {size: [1, 1], spacing: 0.0078125}
fluid: {density: 1, viscosity: 0.01}
time: {end: 1.5}
structures:
  - name: band
    curve:
      position: [0.5 + 0.2 * cos(2 * pi * s), 0.5 + 0.4 * sin(2 * pi * s)]
      points: 512
    closed: true
    springs: [{stiffness: 1000, restLength: 0}]
output: {every: 0.015}
