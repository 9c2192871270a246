// Exact solutions that are not in the paper.
import { atLeast, atMost, round, within } from '../../support.js';
import { flow, METHODS, norms, valuesOf, VISCOSITY } from './common.js';

/** The amplitude and phase of u = A cos(k·x + phase). */
function modeOf(run, [kx, ky], cells) {
  let [real, imaginary] = [0, 0];
  const values = valuesOf(run, 'u');
  values.forEach((line, i) =>
    line.forEach((u, j) => {
      const angle = (kx * (i + 0.5) + ky * (j + 0.5)) / cells;
      real += u * Math.cos(angle);
      imaginary -= u * Math.sin(angle);
    }),
  );
  return { amplitude: (2 * Math.hypot(real, imaginary)) / (values.length * cells), phase: Math.atan2(imaginary, real) };
}

/** A travelling wave e^(ik·x + st) with G = β = 1, for which s² + (β + νk²) s + k² (G + νβ) = 0. */
async function shearWave(cells, tilt, waves) {
  const amplitude = 1e-4;
  const wave = [2 * Math.PI * tilt, 2 * Math.PI];
  const k = Math.hypot(...wave);
  const decay = -(1 + VISCOSITY * k * k) / 2;
  const frequency = Math.sqrt(k * k * (1 + VISCOSITY) - decay ** 2);
  const [nx, ny] = wave.map((part) => part / k);
  const angle = `${wave[0]} * x + ${wave[1]} * y`;
  // The velocity is along (ny, −nx), and the shear stress on the wave's fronts is ik/(s + β) times it.
  const gain = (amplitude * k) / Math.hypot(decay + 1, frequency);
  const shear = `${gain} * cos(${angle} + ${Math.atan2(decay + 1, frequency)})`;
  const run = await flow({
    cells,
    width: tilt ? cells : 4,
    fluid: { initial: [ny, -nx].map((part) => `${amplitude * part} * cos(${angle})`) },
    network: {
      shearModulus: 1,
      relaxationTime: 1,
      initialStress: {
        xx: `${2 * nx * ny} * ${shear}`,
        xy: `${ny * ny - nx * nx} * ${shear}`,
        yy: `${-2 * nx * ny} * ${shear}`,
      },
    },
    method: { waves },
    time: { end: 1, longestStep: 1 },
    output: { every: 0.05 },
  });
  const time = run.series.at(-1).time_s;
  const mode = modeOf(run, wave, cells);
  const turns = Math.round((frequency * time - mode.phase) / (2 * Math.PI));
  return {
    exact: { decay, frequency },
    decay: Math.log(mode.amplitude / (amplitude * ny)) / time,
    frequency: (mode.phase + 2 * Math.PI * turns) / time,
    speeds: run.series.map((row) => [row.time_s, row.max_speed_um_s / amplitude]),
  };
}

export async function shearWaves() {
  const checks = [];
  const lines = [];
  for (const [label, cells, tilt, waves] of [
    ['Along y, method I', 128, 0, METHODS.I],
    ['Along y, method II', 128, 0, METHODS.II],
    ['Diagonal, method I', 96, 1, METHODS.I],
  ]) {
    const { exact, decay, frequency, speeds } = await shearWave(cells, tilt, waves);
    checks.push(
      within(`${label}, ${cells} cells: real part of s`, exact.decay, decay, 0.03),
      within(`${label}, ${cells} cells: imaginary part of s`, exact.frequency, frequency, 0.03),
    );
    if (waves === METHODS.I) {
      lines.push(
        { label, points: speeds, style: 'marks' },
        { label: 'Exact', points: speeds.map(([time]) => [time, Math.exp(exact.decay * time)]) },
      );
    }
  }
  return {
    title: 'Small shear waves',
    setup: 'A wave e^(ik·x + st) with G = β = 1 and ν = 0.04, for which s² + (β + νk²) s + k² (G + νβ) = 0.',
    checks,
    plot: { xLabel: 'time', yLabel: 'amplitude', lines },
  };
}

/** With G → 0, ν = β = 0 and τ = bb for any b without divergence, u = b is steady: u·∇u = ∇·τ and u·∇b = b·∇u. */
export async function alfven() {
  const [bx, by] = ['(1 + 0.4 * sin(2 pi y))', '(0.7 + 0.4 * sin(2 pi x))'];
  const sizes = [24, 48];
  const checks = [];
  const lines = [];
  for (const [name, waves] of Object.entries(METHODS)) {
    const points = [];
    for (const cells of sizes) {
      const run = await flow({
        cells,
        fluid: { viscosity: 0, initial: [bx, by] },
        network: { shearModulus: 1e-9, initialStress: { xx: `${bx}^2`, xy: `${bx} * ${by}`, yy: `${by}^2` } },
        method: { waves },
        time: { end: 0.5, longestStep: 1 },
      });
      const wave = (index) => 0.4 * Math.sin((2 * Math.PI * (index + 0.5)) / cells);
      const errors = valuesOf(run, 'xy').map((line, i) =>
        line.map((value, j) => value - (1 + wave(j)) * (0.7 + wave(i))),
      );
      points.push([cells, norms(errors).mean]);
    }
    checks.push(
      atMost(`Method ${name}: mean error of τ₁₂ on 48²`, 0.03, points[1][1]),
      atLeast(
        `Method ${name}: its order, from ${round(points[0][1])} on 24²`,
        0.8,
        Math.log2(points[0][1] / points[1][1]),
      ),
    );
    lines.push({ label: `Method ${name}`, points, style: 'both' });
  }
  return {
    title: 'A large standing Alfvén wave',
    setup:
      'With no viscosity or relaxation and G → 0, any flow u = b with τ = bb is steady, since advection and elasticity cancel term by term. Here b = (1 + 0.4 sin 2πy, 0.7 + 0.4 sin 2πx), to t = 0.5.',
    checks,
    plot: { xLabel: 'cells', yLabel: 'mean error of τ₁₂', lines, isLogarithmic: true },
  };
}
