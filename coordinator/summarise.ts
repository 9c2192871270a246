import { emptyPhaseTotals, perPhase, PHASES } from '../src/metrics/phases.js';
import type { Summary } from '../src/output/summary.js';
import type { Progress } from '../src/protocol/messages.js';

export function noProgress(timeStep: number): Progress {
  return { step: 0, time: 0, timeStep, phases: emptyPhaseTotals(), sent: { bytes: 0, messages: 0 }, peakMemory: 0 };
}

export function steppingSeconds({ phases }: Progress): number {
  return PHASES.reduce((sum, phase) => sum + (phase === 'output' ? 0 : phases[phase].seconds), 0);
}

type Measured =
  'steps' | 'time_s' | 'timeStep_s' | 'stepping_s' | 'phases_s' | 'sentBytes' | 'sentMessages' | 'peakMemory_bytes';

/** The part of the summary that the nodes' last reports give. There must be at least one. */
export function summariseReports(reports: readonly Progress[]): Pick<Summary, Measured> {
  const largest = (valueOf: (report: Progress) => number): number => Math.max(...reports.map(valueOf));
  const total = (valueOf: (report: Progress) => number): number =>
    reports.reduce((sum, report) => sum + valueOf(report), 0);
  const latest = reports.reduce((best, report) => (report.step > best.step ? report : best));
  return {
    steps: latest.step,
    time_s: latest.time,
    timeStep_s: latest.timeStep,
    stepping_s: largest(steppingSeconds),
    phases_s: perPhase((phase) => largest(({ phases }) => phases[phase].seconds)),
    sentBytes: total(({ sent }) => sent.bytes),
    sentMessages: total(({ sent }) => sent.messages),
    peakMemory_bytes: largest(({ peakMemory }) => peakMemory),
  };
}
