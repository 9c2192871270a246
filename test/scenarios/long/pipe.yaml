# Like HemoCell's pipeflow example, long enough for the cells to deform. The command that runs it writes tube.stl.
domain: {size: [50 um, 27 um, 27 um], spacing: 0.5 um}
fluid: {density: 1025 kg/m^3, viscosity: 1.1275 cP}
vessel: {kind: stl, file: tube.stl, scale: 1 um}
drive: {wallShearRate: 3520 1/s}
time: {end: 30 ms}
cells: [{type: rbc, count: 35, seed: 1}, {type: platelet, count: 7}]
output: {every: 1 ms, fields: {every: 30 ms}, cells: {every: 10 ms}}
