// The cluster's metrics in Prometheus's form. Nodes keep their own totals, and a scrape reads their latest reports.
import { Counter, Gauge, type Metric, Registry } from 'prom-client';
import type { Progress } from '../protocol/messages.js';
import { DURATION_BOUNDS, PHASES } from './phases.js';

export interface ClusterView {
  /** The latest report of each rank. */
  reports: readonly Progress[];
  connectedNodes: number;
  recoveries: number;
}

interface Sample {
  labels?: Record<string, string | number>;
  value: number;
  metricName?: string;
}

/** prom-client's own histogram can only observe one value at a time, and nodes send their counts already binned. */
function durationHistogram(view: () => ClusterView): Metric {
  const name = 'hemogrid_phase_duration_seconds';
  const help = 'Time that a node spent in a phase of one step';
  const samples = (): Sample[] =>
    view().reports.flatMap(({ phases }, rank) =>
      PHASES.flatMap((phase) => {
        const labels = { phase, rank };
        let count = 0;
        const buckets = phases[phase].buckets.map((steps, index) => {
          count += steps;
          return {
            metricName: `${name}_bucket`,
            labels: { le: DURATION_BOUNDS[index] ?? '+Inf', ...labels },
            value: count,
          };
        });
        const sum = { metricName: `${name}_sum`, labels, value: phases[phase].seconds };
        return [...buckets, sum, { metricName: `${name}_count`, labels, value: count }];
      }),
    );
  return {
    name,
    get: () => ({ name, help, type: 'histogram', aggregator: 'sum', values: samples() }),
  } as unknown as Metric;
}

export function createRegistry(view: () => ClusterView): Registry {
  const registry = new Registry();
  const define = (
    name: string,
    help: string,
    labelNames: string[],
    samples: (cluster: ClusterView) => Sample[],
  ): void => {
    const settings = { name: `hemogrid_${name}`, help, labelNames, registers: [registry] };
    const collect = (): void => {
      metric.reset();
      samples(view()).forEach(({ labels = {}, value }) => metric.inc(labels, value));
    };
    const metric = name.endsWith('_total')
      ? new Counter({ ...settings, collect })
      : new Gauge({ ...settings, collect });
  };
  const single = (name: string, help: string, valueOf: (cluster: ClusterView) => number): void =>
    define(name, help, [], (cluster) => [{ value: valueOf(cluster) }]);
  const perRank = (name: string, help: string, valueOf: (report: Progress) => number): void =>
    define(name, help, ['rank'], ({ reports }) =>
      reports.map((report, rank) => ({ labels: { rank }, value: valueOf(report) })),
    );

  single('step', 'Steps taken', ({ reports }) => reports[0]?.step ?? 0);
  single('simulated_time_seconds', 'Simulated time reached', ({ reports }) => reports[0]?.time ?? 0);
  single('time_step_seconds', 'Size of the time step', ({ reports }) => reports[0]?.timeStep ?? 0);
  single('nodes', 'Nodes that are connected', ({ connectedNodes }) => connectedNodes);
  single('recoveries_total', 'Times that the run has gone back to a checkpoint', ({ recoveries }) => recoveries);
  perRank('sent_bytes_total', 'Bytes sent to other nodes while stepping', ({ sent }) => sent.bytes);
  perRank('sent_messages_total', 'Messages sent to other nodes while stepping', ({ sent }) => sent.messages);
  perRank('peak_memory_bytes', 'Largest resident size of the node so far', ({ peakMemory }) => peakMemory);
  define('phase_points_total', 'Structure points that a phase has handled', ['phase', 'rank'], ({ reports }) =>
    reports.flatMap(({ phases }, rank) =>
      PHASES.map((phase) => ({ labels: { phase, rank }, value: phases[phase].points })),
    ),
  );
  registry.registerMetric(durationHistogram(view));
  return registry;
}
