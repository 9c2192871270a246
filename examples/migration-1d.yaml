description: As adhesion fades from 10,000 to 0.1 Pa s/um^2, a cell in a channel passes from crawling on actin to moving by osmosis
model: migration-1d
time: {end: 100 s, step: 1 s}
# Each step is a steady state, so time only sweeps the adhesion. Other keys keep the paper's values.
actin:
  flux: 0.5 nm/s
  adhesion: 1e4 Pa s/um^2 * 10^(-t / (20 s))
front: {pump: -3.16e-5 mol/m^2 s, resistance: 500 Pa s/um}
back: {pump: 0, resistance: 500 Pa s/um}
output: {every: 2 s}
