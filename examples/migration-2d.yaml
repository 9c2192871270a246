description: Actin grows at a cell's front and dissolves at its back, and the cell crawls. Pumps start half-way, and add much power but little speed (Li et al. 2019)
model: migration-2d
domain: {size: [80 um, 50 um], spacing: 1 um}
time: {end: 1000 s, step: 0.5 s}
fluid: {viscosity: 0.04 Pa s}
# Smoother than the paper's kernel, which ripples a membrane that travels far.
coupling: {kernel: bspline4}
cell: {shape: {kind: circle, radius: 10 um}, center: [20 um, 25 um]}
membrane: {stiffness: 0.02 Pa, permeability: 1e-7 um/Pa s}
solute:
  diffusivity: 100 um^2/s
  outside: 340 mM
  channels: 1 um/s
  pump: {extra: '1.2 um/s * cos(theta) * (1 + tanh((t - 500 s) / (30 s))) / 2'}
actin:
  adhesion: 2 Pa s/um^2
  flux: {front: 0.8 nm/s, back: 0.8 nm/s}
output: {every: 10 s}
