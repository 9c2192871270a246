/** A small run with a cell that crosses slabs, for tests that are about the run and not the physics. */
export const SMALL = {
  domain: {
    size: ['8 um', '5 um', '4 um'],
    spacing: '0.5 um',
    cut: 'x',
    walls: { y: { high: { velocity: ['10 mm/s * (1 + 0.2 * sin(t / 1 ms))', 0, 0] } } },
  },
  fluid: { initial: 'steady' },
  time: { end: '5 ms' },
  cells: [{ type: 'platelet', center: ['3 um', '2.5 um', '2 um'], axis: [0, 1, 0.2] }],
  output: { every: '70 steps' },
  checkpoint: { every: '100 steps' },
};
