model: cytoskeleton
description: A cell with a viscoelastic cytoskeleton squeezes through a channel narrower than itself (after Copos and Guy 2018).
domain: {size: [130 um, 44 um], spacing: 1 um}
fluid: {viscosity: 0.5 Pa s}
time: {end: 2.4 s}
channel:
  # 51 um at the narrowest, between two tapers of 15 um.
  width: 12.6 um + 31.4 um * sin(pi / 2 * min(1, max(0, abs(x - 65 um) - 25.5 um) / (15 um)))^2
  pressureDrop: 190 Pa
  blobWidth: 1 um
  # The paper's range of 0.05 um is far below what the blobs resolve, and the cell then sticks to the walls.
  repulsion: {stiffness: 1 kPa/um, range: 1.5 um}
cells:
  - shape: {kind: circle, radius: 8 um}
    center: [20 um, 22 um]
    spacing: 1.25 um
    membrane: {tension: 400 pN/um, stiffness: 1600 pN/um}
    network: {shearModulus: 142.5 Pa, bulkModulus: 285 Pa, drag: 74.6 pN s/um^4, relaxationTime: 2 s}
output: {every: 0.04 s}
