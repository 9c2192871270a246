description: A dense, crosslinked gel of mucus swells as sodium from the bath displaces its calcium
model: mucus
domain: { length: 25 um, spacing: 0.125 um }
time: { end: 3 s }
network:
  sites: 0.1 M
  # The paper gives none of these three, nor the solvent's viscosity. The drag is set to give its rate of swelling.
  energyDensity: 1 kPa
  drag: 80 Pa s/um^2
  viscosity: 100 Pa s
solvent: { viscosity: 1 cP }
ions:
  Na: { valence: 1, diffusivity: 2.5e-5 cm^2/s, binding: { on: 5e6 1/M s, off: 500 1/s } }
  Ca: { valence: 2, diffusivity: 2.5e-5 cm^2/s, binding: { on: 1e6 1/M s, off: 1000 1/s } }
  Cl: { valence: -1, diffusivity: 2.5e-5 cm^2/s }
gel:
  fraction: 0.5
  totals: { Na: 1 mM, Ca: 25.3 mM }
  balance: Cl
  share: (1 - tanh((x - 5 um) / (0.5 um))) / 2
bath:
  fraction: 1e-9
  totals: { Na: 20 mM, Ca: 1 mM }
  balance: Cl
output: { every: 50 ms }
