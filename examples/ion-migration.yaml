description: A cell pumps salt in at its front and out at its back, and crawls on osmosis. After half an hour its pumps reverse
model: ion-migration
time: {end: 60 min}
domain: {length: 120 um, spacing: 0.25 um, resistance: 1e4 Pa s/um}
cell: {back: 30 um, front: 70 um}
# side is -1 at the back and 1 at the front, and fluxes are outwards.
ions:
  Na:
    {valence: 1, diffusivity: 13 um^2/s, inside: 20 mM, outside: 145 mM, permeability: 0.002 um/s,
     pump: 0.43 mM um/s + 4 mM um/s * side * tanh((t - 30 min) / (2 min))}
  K: {valence: 1, diffusivity: 20 um^2/s, inside: 130 mM, outside: 5 mM, permeability: 0.01 um/s, pump: -0.29 mM um/s}
  Cl:
    {valence: -1, diffusivity: 20 um^2/s, inside: 30 mM, outside: 150 mM, permeability: 0.01 um/s,
     pump: 4 mM um/s * side * tanh((t - 30 min) / (2 min))}
  protein: {valence: -1, diffusivity: 2 um^2/s, inside: 120 mM, outside: 0}
actin: {adhesion: 100 Pa s/um^2}
output: {every: 1 min}
