/** Cells wider than a slab, carried along the cut axis through the periodic face, over a bumpy wall. */
export const CROSSING = {
  domain: {
    size: ['11 um', '10 um', '9 um'],
    spacing: '0.5 um',
    cut: 'x',
    walls: { y: { low: { velocity: [0, 0, 0] }, high: { velocity: ['14 mm/s', 0, '2 mm/s'] } } },
  },
  fluid: { initial: 'steady' },
  time: { end: '2 ms' },
  endothelium: { kind: 'bumpy' },
  cellTypes: { rbc: { surface: { points: 300 } } },
  cells: [
    { type: 'rbc', center: ['5 um', '7 um', '4.5 um'], axis: [0.1, 1, 0] },
    { type: 'platelet', center: ['2 um', '4 um', '2 um'], axis: [0, 1, 0] },
    { type: 'platelet', center: ['9 um', '4 um', '8.5 um'], axis: [1, 1, 1] },
    { type: 'platelet', center: ['6 um', '3.5 um', '5 um'], axis: [0, 1, 0] },
  ],
  output: { every: '1 ms' },
};

/** The same, for tests that end it themselves. */
export const ENDLESS = { ...CROSSING, time: { end: '100 s' }, output: {} };
