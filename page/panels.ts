// Everything but the 3D view.
import uPlot from 'uplot';
import { formatCount, formatDuration, formatNumber, formatTime } from '../src/format.js';
import { PHASES } from '../src/metrics/phases.js';
import type { Plot } from '../src/models/plot.js';
import type { FrameData, RunData } from '../src/page-data/types.js';
import type { Status } from '../src/protocol/status.js';
import { byId, element } from './dom.js';

const PHASE_COLOURS = ['#56b4e9', '#e69f00', '#009e73', '#5a7fe0', '#cc79a7', '#8793a8'];
const PLOTS: Plot[] = [
  ['max_speed_um_s', 'Top speed, mm/s', 1e-3],
  ['kinetic_energy_pN_um', 'Kinetic energy, pN µm', 1],
  ['dt_s', 'Time step, µs', 1e6],
  ['max_area_drift', 'Worst area change, %', 100],
  ['max_volume_drift', 'Worst volume change, %', 100],
  ['crossings', 'Crossings', 1],
  ['flow_rate_um3_s', 'Flow rate, nL/s', 1e-6],
  ['relative_viscosity', 'Relative viscosity', 1],
  ['wall_shear_stress_Pa', 'Wall shear stress, Pa', 1],
  ['cell_free_layer_um', 'Cell-free layer, µm', 1],
  ['tube_hematocrit', 'Tube haematocrit', 1],
  ['discharge_hematocrit', 'Discharge haematocrit', 1],
];
const PROFILES: Plot[] = [
  ['hematocrit', 'Haematocrit', 1],
  ['platelets_1_um3', 'Platelets in a nL', 1e6],
];
const plots = new Map<string, uPlot>();

export function timeText(seconds: number): string {
  return formatTime(seconds).replace('us', 'µs');
}

export function showState(state: string): void {
  byId('state').textContent = state;
  byId('state').dataset.state = state;
}

export function showStatus({ state, step, time_s, end_s = 0, rate, left_s, recoveries, nodes }: Status): void {
  const pace =
    state === 'running' && rate && left_s !== undefined
      ? [`${timeText(rate)}/s`, `${formatDuration(Math.max(1, Math.round(left_s)))} left`]
      : [];
  const mishaps = recoveries ? [`recovered ${formatCount(recoveries, 'time')}`] : [];
  showState(state);
  byId('facts').textContent = [
    `${timeText(time_s)} of ${timeText(end_s)}`,
    `step ${step}`,
    formatCount(nodes.length, 'node'),
    ...pace,
    ...mishaps,
  ].join(' · ');
  byId<HTMLProgressElement>('progress').value = end_s > 0 ? time_s / end_s : 0;
  showPhases(nodes);
}

function showPhases(nodes: Status['nodes']): void {
  const totals = nodes.map(({ phases_s }) => PHASES.reduce((sum, phase) => sum + phases_s[phase], 0));
  const rows = nodes.map(({ rank, host, phases_s }, index) => {
    const bar = element('div', 'bar');
    PHASES.forEach((phase, order) => {
      const part = Object.assign(bar.appendChild(element('span', '')), {
        title: `${phase} on ${host}: ${formatDuration(phases_s[phase])}`,
      });
      Object.assign(part.style, {
        width: `${(100 * phases_s[phase]) / Math.max(1e-9, ...totals)}%`,
        background: PHASE_COLOURS[order],
      });
    });
    Object.assign(bar, {
      role: 'img',
      ariaLabel: [...bar.children].map((part) => part.getAttribute('title')).join(', '),
    });
    return element('div', 'node', `node ${rank}`, bar, formatDuration(totals[index]));
  });
  const names = PHASES.map((phase) => element('span', '', phase));
  names.forEach((name, order) => (name.style.borderColor = PHASE_COLOURS[order]));
  byId('phases').replaceChildren(...rows, element('div', 'key', ...names));
}

function createPlot(place: string, title: string): uPlot {
  const figure = byId(place).appendChild(element('figure', '', element('figcaption', '', title)));
  const values = (_: uPlot, ticks: number[]): string[] =>
    ticks.map((tick) => {
      const isExtreme = tick !== 0 && (Math.abs(tick) < 1e-3 || Math.abs(tick) >= 1e5);
      return isExtreme ? Number(tick.toPrecision(2)).toExponential() : formatNumber(tick, 4);
    });
  const scale = byId('scene').contains(figure) ? 2 : 1;
  const axis = {
    stroke: '#9aa7bd',
    grid: { stroke: '#283142', width: 1 },
    ticks: { show: false },
    font: '10px system-ui',
    gap: 2,
    values,
  };
  const options: uPlot.Options = {
    width: 190 * scale,
    height: 92 * scale ** 0.7,
    padding: [6, 8, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false },
      y: { range: (_, low, high) => (low === 0 && high === 0 ? [0, 1] : uPlot.rangeNum(low, high, 0.1, true)) },
    },
    axes: [
      { ...axis, size: 22, space: 40 },
      { ...axis, size: 40, space: 20 },
    ],
    series: [{}, { stroke: '#ef8b7b', width: 1.6, points: { show: false } }],
  };
  return new uPlot(options, [[], []], figure);
}

function showPlots(place: string, list: Plot[], across: number[], columns: RunData['series']): void {
  for (const [column, title, gain] of list.filter(([key]) => columns[key]?.some((value) => value !== null))) {
    const plot = plots.get(`${place} ${column}`) ?? createPlot(place, title);
    plots.set(`${place} ${column}`, plot);
    plot.setData([across, columns[column].map((value) => (value === null ? null : gain * value))]);
  }
}

export function showCurves({ profiles }: RunData, { profile }: FrameData): void {
  if (profiles && profile?.[profiles[0][0]]) {
    const [[column, title, gain], ...list] = profiles;
    byId('curves').hidden = false;
    byId('curves-heading').textContent = `Against ${title}`;
    showPlots(
      'curve-plots',
      list,
      profile[column].map((value) => gain * Number(value)),
      profile,
    );
  }
}

export function showRun({ name, description, series, layers, events, plots: own = [] }: RunData, end: number): void {
  const isSlow = end >= 1;
  document.title = `${name} · Hemogrid`;
  byId('name').textContent = name;
  byId('description').textContent = description;
  byId('time-unit').textContent = isSlow ? 's' : 'ms';
  const common = PLOTS.filter(([column]) => !own.some(([other]) => other === column));
  showPlots(
    'plots',
    [...own, ...common],
    series.time_s?.map((time) => (isSlow ? 1 : 1000) * Number(time)) ?? [],
    series,
  );
  byId('layers').hidden = !layers.wall_distance_um;
  showPlots('profiles', PROFILES, layers.wall_distance_um?.map(Number) ?? [], layers);
  const items = events
    .toReversed()
    .map(({ time, level, msg }) =>
      element('li', level === 'error' ? level : '', element('time', '', new Date(time).toLocaleTimeString()), msg),
    );
  byId('events').replaceChildren(...items);
}
