# Kassen 2021, §5.2, as printed. It needs about 3 GB and runs for days; the RBF operators are built once and cached.
# For the flat wall, add --set endothelium.kind=flat. With --set time.step=auto it takes far fewer steps.
version: 1
description: The dissertation's whole-blood run, at its own resolution and with RBF surfaces
domain:
  size: [16 um, 12 um, 16 um]
  spacing: 0.2 um
  walls:
    y:
      high:
        velocity:
          - 16 mm/s * sin(pi/4 * min(t / (7.2 ms), 1))
          - 0
          - 16 mm/s * cos(pi/4 * min(t / (7.2 ms), 1))
time: {end: 60 ms, step: 50 ns, scheme: euler, predictor: true}
coupling: {correction: none}
endothelium: {kind: bumpy, points: 16000}
cellTypes:
  rbc:
    surface: {kind: rbf, points: 2500, samples: 10000}
  platelet:
    surface: {kind: rbf, points: 900, samples: 900}
cells:
  - {type: rbc, rows: {count: 2, cells: 4, height: 6 um}, seed: 1}
  - {type: platelet, nearWall: 17 ms, count: 2, seed: 1}
output: {every: 0.25 ms}
