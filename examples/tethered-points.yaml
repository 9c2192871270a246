# Kassen 2021, §4.2.1. The fluid solver is off, so a step is interpolation and spreading alone. Give it to
# "hemogrid scale", with --set coupling.spreading=… for each algorithm and --set domain.spacing=… for each grid.
version: 1
description: 65536 random tethered points in a frozen shear flow, to time interpolation and spreading
domain:
  size: [16 um, 16 um, 16 um]
  spacing: 0.25 um
fluid:
  equations: frozen
  initial: [0, 0, 1000 / s * (y - 8 um)]
time: {end: 100 us, step: 0.1 us}
tetheredPoints: {count: 65536, stiffness: 0.01 dyn/cm, seed: 1}
