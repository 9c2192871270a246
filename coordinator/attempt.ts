// One run of the simulation on a fixed set of nodes, from their assignments to their last reports.
import { randomBytes } from 'node:crypto';
import { messageOf } from '../src/errors.js';
import type { LoadedScenario } from '../src/models/load-scenario.js';
import { FrameWriter } from '../src/output/frame-writer.js';
import type { NodeMessage, Outcome, Progress } from '../src/protocol/messages.js';
import { describeMember, type Member } from './membership.js';
import { planNodes } from './slab-plan.js';
import { noProgress } from './summarise.js';

/** When a node dies, its peers report their broken links too. This long is left for the true cause to arrive. */
const CAUSE_MILLISECONDS = 1000;

export type AttemptResult = Outcome | { failure: string };

export interface AttemptSetup {
  scenario: LoadedScenario;
  folder: string;
  lastStep?: number;
  /** By rank. */
  members: readonly Member[];
  onProgress(progress: Progress): void;
}

export class Attempt {
  readonly members: readonly Member[];
  readonly boundaries: number[];
  readonly reports: Progress[];
  /** Settles once, when all output that has arrived is on disk. */
  readonly result: Promise<AttemptResult>;
  private readonly writer: FrameWriter;
  private readonly outcomes = new Map<number, Outcome>();
  private writes = Promise.resolve();
  private writeFailure?: string;
  private end!: (result: AttemptResult) => void;

  constructor(private readonly setup: AttemptSetup) {
    const { scenario, members, lastStep } = setup;
    this.members = members;
    this.boundaries = planNodes(
      scenario.plan,
      members.map(({ hello }) => hello.threads),
    ).boundaries;
    this.reports = members.map(() => noProgress(scenario.plan.firstTimeStep));
    this.writer = new FrameWriter(setup.folder, members.length);
    this.result = new Promise<AttemptResult>((resolve) => (this.end = resolve)).then(async (result) => {
      await this.writes;
      return this.writeFailure === undefined ? result : { failure: this.writeFailure };
    });
    const id = randomBytes(12).toString('hex');
    const urls = members.map(({ url }) => url as string);
    const common = {
      type: 'assignment',
      boundaries: this.boundaries,
      scenario: JSON.stringify(scenario.document),
      lastStep,
    } as const;
    members.forEach(({ hello, link }, rank) => {
      const threadsOnHost = members.reduce(
        (sum, other) => sum + (other.hello.host === hello.host ? other.hello.threads : 0),
        0,
      );
      link.send({ ...common, mesh: { id, rank, urls, spins: threadsOnHost <= hello.cores } });
    });
  }

  /** Asks the nodes to stop at their next review. */
  stop(): void {
    this.members.forEach(({ link }) => link.send({ type: 'stop' }));
  }

  fail(failure: string): void {
    this.end({ failure });
  }

  lose(member: Member, cause: string): void {
    const step = Math.max(...this.reports.map((report) => report.step));
    this.fail(
      `Node ${this.members.indexOf(member)} (${describeMember(member)}) was lost after step ${step}: it ${cause}.`,
    );
  }

  receive(member: Member, message: NodeMessage): void {
    const rank = this.members.indexOf(member);
    switch (message.type) {
      case 'progress':
        this.reports[rank] = message.progress;
        if (rank === 0) {
          this.setup.onProgress(message.progress);
        }
        break;
      case 'piece':
        this.write(async () => {
          await this.writer.addPiece(rank, message.step, message.piece);
          member.link.send({ type: 'written' });
        });
        break;
      case 'frame':
        this.write(() => this.writer.finishRank(message.step, message.time, message.tables));
        break;
      case 'finished':
        this.outcomes.set(rank, message.outcome);
        if (this.outcomes.size === this.members.length) {
          this.end(this.outcomes.get(0) ?? message.outcome);
        }
        break;
      case 'failed': {
        const failure = `${message.message} (Reported by node ${rank}: ${describeMember(member)}.)`;
        setTimeout(() => this.fail(failure), message.isLink ? CAUSE_MILLISECONDS : 0).unref();
        break;
      }
    }
  }

  private write(action: () => Promise<void>): void {
    this.writes = this.writes
      .then(() => (this.writeFailure === undefined ? action() : undefined))
      .catch((error: unknown) => {
        this.writeFailure = `Cannot write the output in ${this.setup.folder}: ${messageOf(error)}.`;
        this.fail(this.writeFailure);
      });
  }
}
