description: A cell pumps salt in at its front and out at its back. Water follows, and the cell moves and hollows (Yao and Mori 2017)
model: osmotic-membrane
domain: {size: [100 um, 100 um], spacing: 1.5625 um}
time: {end: 60 s, step: 20 ms}
fluid: {viscosity: 0.05 Pa s}
cell: {shape: {kind: circle, radius: 19 um}, markers: 160}
membrane:
  stiffness: 0.001 Pa
  restRadius: 3.125 um
  permeability: 1.11e-12 m/Pa s
  # The paper divides its rates by the radius, in units of the box.
  referenceRadius: 100 um
solute:
  diffusivity: 100 um^2/s
  outside: 145 mM
  atWalls: 145 mM
  channels: 1 um/s
  # Ten times the paper's pumps, so that the cell changes its shape within the run.
  pump: {front: 0.6 um/s, back: 1.2 um/s, frontWidth: 22.5 deg, backWidth: 11.25 deg}
output: {every: 1 s}
