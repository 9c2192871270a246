description: A cell settles under its pump, shrinks when salt is added at 10 s, and swells when the pump stops at 20 s
model: cell-volume
time: {end: 40 s}
cell:
  volume: 2 pL
  permeability: 3e-11 m/s Pa
  impermeants: {concentration: 90 mM, valence: -1}
ions:
  Na: {valence: 1, inside: 10 mM, outside: 145 mM + (t > 10 s) * 50 mM, conductance: 7.5e-9 mol^2/J m^2 s}
  K: {valence: 1, inside: 140 mM, outside: 5 mM, conductance: 2.5e-7 mol^2/J m^2 s}
  Cl: {valence: -1, inside: 40 mM, outside: 125 mM + (t > 10 s) * 50 mM, conductance: 1.25e-7 mol^2/J m^2 s}
  H: {valence: 1, inside: 63 nM, outside: 40 nM, conductance: 1e-9 mol^2/J m^2 s}
  HCO3: {valence: -1, inside: 20 mM, outside: 25 mM, conductance: 1e-8 mol^2/J m^2 s}
# The rates below are chosen, not the thesis's.
pump: (t < 20 s) * 160 mM um/s * Na / (Na + 25 mM)
nhe: {rate: 100 mM um/s}
ae: {rate: 100 mM um/s}
nkcc: {rate: 5e-4 um/s mM^3}
carbonDioxide: {inside: 1.25 mM, outside: 1.25 mM, permeability: 100 um/s, dissociation: 0.8 uM, hydration: 100 1/s}
output: {every: 0.1 s}
