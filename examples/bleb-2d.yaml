description: A third of a cell's adhesions are torn. The bleb peels round the cell as its cortex thins, and heals behind
model: bleb-2d
time: {end: 50 s}
domain: {size: [24 um, 24 um], spacing: 0.5 um}
# All else is the thesis's. With its bending, of 1e-5 Pa, the compressed membrane wrinkles.
membrane: {bending: 0.2 Pa}
initial: {adhesion: abs(theta) > 60 deg}
output: {every: 0.5 s}
