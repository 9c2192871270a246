// One node's part of a run: the clock, the schedules and the reports, the same for every model.
import { setImmediate } from 'node:timers/promises';
import type { Communicator } from '../src/comm/communicator.js';
import { RunError } from '../src/errors.js';
import { formatTime } from '../src/format.js';
import { PhaseTimer } from '../src/metrics/phases.js';
import type { ResolvedScenario } from '../src/models/load-scenario.js';
import {
  InstabilityError,
  type Model,
  type Piece,
  REVIEW_INTERVAL,
  type StateBlock,
  type Table,
} from '../src/models/model.js';
import type { Outcome, Progress } from '../src/protocol/messages.js';
import type { Team } from '../src/threads/team.js';
import { Clock } from './clock.js';
import { hashState } from './state-hash.js';
import { diskCache } from './disk-cache.js';

const PROGRESS_MILLISECONDS = 200;

/** The simulation's way to the coordinator. */
export interface Reporter {
  readonly isStopRequested: boolean;
  progress(progress: Progress): void;
  /** Waits while too much output is on its way. */
  piece(step: number, piece: Piece): Promise<void>;
  frameDone(step: number, time: number, tables: Table[]): void;
}

export interface SimulationSetup {
  scenario: ResolvedScenario;
  boundaries: readonly number[];
  /** The step after which to stop, short of the scenario's end. */
  lastStep?: number;
  team: Team;
  communicator: Communicator;
  reporter: Reporter;
}

export class Simulation {
  readonly model: Model;
  private readonly clock = new Clock();
  private readonly timer: PhaseTimer;
  private readonly sent = { bytes: 0, messages: 0 };
  private isStopping = false;
  private lastProgress = -Infinity;

  constructor(private readonly setup: SimulationSetup) {
    const { scenario, team, communicator, boundaries } = setup;
    this.timer = new PhaseTimer(communicator.traffic);
    this.model = scenario.definition.create(scenario.settings, {
      team,
      communicator,
      boundaries,
      phases: this.timer,
      cache: diskCache,
    });
  }

  async run(): Promise<Outcome> {
    const { clock, setup } = this;
    const { time, output } = setup.scenario.settings;
    const isOver = (): boolean =>
      clock.hasReached(time.end) || this.isStopping || clock.step >= (setup.lastStep ?? Infinity);
    try {
      await this.model.start();
      await this.review();
      this.timer.discard();
      await this.writeFrame();
      while (!isOver()) {
        await this.step();
        if (isOver() || clock.isDue(output.every)) {
          await this.writeFrame();
        }
        this.reportProgress(PROGRESS_MILLISECONDS);
      }
    } catch (error) {
      this.reportProgress(0);
      throw error instanceof InstabilityError ? this.explain(error) : error;
    }
    const stateHash = await hashState(this.state(), setup.communicator);
    this.reportProgress(0);
    return { isComplete: clock.hasReached(time.end), stateHash };
  }

  private async step(): Promise<void> {
    const { traffic } = this.setup.communicator;
    const { sentBytes, sentMessages } = traffic;
    await this.model.advance(this.clock);
    this.clock.tick();
    if (this.clock.step % REVIEW_INTERVAL === 0) {
      await this.review();
    }
    this.timer.finish();
    this.sent.bytes += traffic.sentBytes - sentBytes;
    this.sent.messages += traffic.sentMessages - sentMessages;
  }

  private async review(): Promise<void> {
    this.clock.setTimeStep(await this.model.review(this.clock));
    // A lone node never waits for a message, so it must give its thread's event loop a turn to hear of a stop.
    await setImmediate();
    const [stop] = await this.setup.communicator.allReduce([Number(this.setup.reporter.isStopRequested)], 'max');
    this.isStopping = stop > 0;
  }

  private async writeFrame(): Promise<void> {
    const { reporter, communicator } = this.setup;
    this.timer.enter('output');
    const tables = await this.model.tables(this.clock);
    for (const piece of this.model.pieces()) {
      await reporter.piece(this.clock.step, piece);
    }
    reporter.frameDone(this.clock.step, this.clock.time, tables);
    // Without this, a node that finishes first would count its wait for the others against the next step.
    await communicator.barrier();
    this.timer.finish();
  }

  private *state(): Iterable<StateBlock> {
    if (this.setup.communicator.rank === 0) {
      yield { key: 'clock', parts: [this.clock.state] };
    }
    yield* this.model.state();
  }

  private reportProgress(spacing: number): void {
    const now = performance.now();
    if (now - this.lastProgress >= spacing) {
      this.lastProgress = now;
      const { step, time, timeStep } = this.clock;
      const peakMemory = 1024 * process.resourceUsage().maxRSS;
      this.setup.reporter.progress({ step, time, timeStep, phases: this.timer.totals, sent: this.sent, peakMemory });
    }
  }

  private explain({ message }: InstabilityError): RunError {
    const { step, time, timeStep } = this.clock;
    const smaller = `time.step: ${formatTime(timeStep / 2)}`;
    const isAutomatic = this.setup.scenario.settings.time.step === 'auto';
    const advice = isAutomatic
      ? `Set a smaller step, such as ${smaller}`
      : `Set time.step: auto, or a smaller step such as ${smaller}`;
    return new RunError(
      `The run became unstable after step ${step} (t = ${formatTime(time)}): ${message}. ` +
        `The step of ${formatTime(timeStep)} is too large for these forces and speeds. ${advice}.`,
    );
  }
}
