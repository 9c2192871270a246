model: immersed-gel
description: Taylor's waving sheet swims through a mixture of two viscous fluids, and stirs them apart (Du, Guy and Fogelson 2014).
units: dimensionless
domain: {size: [1, 1], spacing: 1 / 64, walls: {y: {}}}
time: {end: 2}
solvent: {viscosity: 1}
network: {viscosity: 4, fraction: 0.2, drag: 10}
sheets:
  - name: swimmer
    origin: [0, 0.5]
    # The paper's amplitude is 0.012, which is hard to see.
    path: [q, 0.05 * sin(2 * pi * (q - t))]
    free: [x]
    tether: 5000
    penalty: 500
    stiffness: 1
output: {every: 0.025}
