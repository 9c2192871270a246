// Small waves in a gel at rest, against the roots of their dispersion relations.
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { check, percent, round, within } from '../../support.js';
import { gelAtRest, NETWORK_VISCOSITY, SETS, startGel } from './setups.js';

const AMPLITUDE = 1e-6;
const STEP = 0.0125;
const STEPS_BETWEEN_SAMPLES = 20;
/** The slow mode is weak, and shows only once the ringing has died down. */
const SAMPLES = 16;

/** Of s³ + c₂ s² + c₁ s + c₀, the real root and the one above the axis. */
function rootsOf([c0, c1, c2]) {
  const companion = new Matrix([
    [0, 1, 0],
    [0, 0, 1],
    [-c0, -c1, -c2],
  ]);
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  const [slow, upper] = [imaginaryEigenvalues.indexOf(0), imaginaryEigenvalues.findIndex((part) => part > 0)];
  return { slow: realEigenvalues[slow], real: realEigenvalues[upper], imaginary: imaginaryEigenvalues[upper] };
}

/**
 * Compression: s² + (ξ + 3k² (θs μn + θn μs)) s + θs k² (Ψ′ + 2zs / (s + β)) = 0
 * Shear: (s + ξθs + k² μn + k² z / (s + β)) (s + ξθn + k² μs) = ξ² θn θs
 */
function theory(kind, squared) {
  const { fraction, solvent, drag, osmosis, modulus, ruptureRate } = SETS[1];
  const rest = 1 - fraction;
  if (kind === 'compression') {
    const damping = drag + 3 * squared * (rest * NETWORK_VISCOSITY + fraction * solvent);
    const swelling = rest * squared * osmosis * (1 / fraction + 1 / rest - 4);
    const middle = damping * ruptureRate + swelling + 2 * rest * squared * modulus;
    return rootsOf([swelling * ruptureRate, middle, damping + ruptureRate]);
  }
  const [ofNetwork, ofSolvent] = [drag * rest + squared * NETWORK_VISCOSITY, drag * fraction + squared * solvent];
  const [sum, product] = [ofNetwork + ofSolvent, ofNetwork * ofSolvent - drag ** 2 * fraction * rest];
  const elastic = squared * modulus;
  return rootsOf([
    product * ruptureRate + elastic * ofSolvent,
    product + sum * ruptureRate + elastic,
    sum + ruptureRate,
  ]);
}

/** Prony's method: three exponentials obey a recurrence of three terms, whose roots are e^(s × spacing). */
function fitRates(samples, spacing) {
  const rows = samples.slice(3).map((_, index) => samples.slice(index, index + 3));
  const recurrence = solve(new Matrix(rows), Matrix.columnVector(samples.slice(3).map((value) => -value)));
  const { slow, real, imaginary } = rootsOf(recurrence.to1DArray());
  return {
    slow: Math.log(slow) / spacing,
    real: Math.log(Math.hypot(real, imaginary)) / spacing,
    imaginary: Math.atan2(imaginary, real) / spacing,
  };
}

/** The network's velocity in a wave with one period along x and `slant` along y, at each step. */
async function ring(kind, slant, height) {
  const direction = kind === 'compression' ? [1, slant] : [-slant, 1];
  const scenario = gelAtRest(1, 64, { end: 1, step: STEP });
  const kick = (gain) => direction.map((part) => `${gain * part * AMPLITUDE} * sin(2 pi * (x + ${slant} y))`);
  scenario.domain.size[1] = height;
  scenario.network.initialVelocity = kick(1);
  scenario.solvent.initialVelocity = kick(kind === 'compression' ? -0.15 / 0.85 : 0);
  const gel = await startGel(scenario);
  const axis = direction.indexOf(1);
  const history = [];
  for (let step = 0; step < SAMPLES * STEPS_BETWEEN_SAMPLES; step++) {
    await gel.advance();
    const { values } = gel.model.momentum.latest.network[axis];
    // A quarter of a period along x, at the crest.
    history.push([gel.clock.time - STEP / 2, values[gel.model.network.fraction.indexOf(16, 0, 0)] / AMPLITUDE]);
  }
  return history;
}

async function wavesOf(waves) {
  const checks = [];
  const lines = [];
  for (const [kind, slant] of waves) {
    const label = `${slant ? 'diagonal ' : ''}${kind}`;
    const history = await ring(kind, slant, slant ? 1 : 1 / 4);
    const samples = history.filter((_, step) => (step + 1) % STEPS_BETWEEN_SAMPLES === 0).map(([, value]) => value);
    const measured = fitRates(samples, STEP * STEPS_BETWEEN_SAMPLES);
    const expected = theory(kind, (1 + slant ** 2) * (2 * Math.PI) ** 2);
    const text = ({ real, imaginary }) => `${round(real, 4)} ± ${round(imaginary, 4)}i`;
    const error = Math.max(...['real', 'imaginary'].map((part) => Math.abs(measured[part] / expected[part] - 1)));
    const found = `${text(measured)} (${percent(error)})`;
    checks.push(check(`Ringing rate, ${label}`, `${text(expected)}, each part to 1%`, found, error <= 0.01));
    checks.push(within(`Slow rate, ${label}`, expected.slow, measured.slow, 0.01));
    lines.push({ label, points: history });
  }
  return { checks, plot: { xLabel: 'time', yLabel: "network's velocity, over its first", lines } };
}

export async function straightWaves() {
  return {
    title: 'Small waves',
    setup:
      'Set 1 with no force, k = 2π, h = 1/64 and Δt = 1/80, to t = 4. The rates s of e^(st) are fitted to the velocity at one point.',
    ...(await wavesOf([
      ['compression', 0],
      ['shear', 0],
    ])),
  };
}

export async function diagonalWaves() {
  return {
    title: 'Small waves along a diagonal',
    setup: 'The same on 64² with k = (2π, 2π), which brings in every cross term of the stresses.',
    ...(await wavesOf([
      ['compression', 1],
      ['shear', 1],
    ])),
  };
}
