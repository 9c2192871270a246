// Plans and supervises a run. No per-step data passes through it, and no step waits for it.
import { join } from 'node:path';
import { type Logger, pino } from 'pino';
import { type Address, formatAddress, isLoopback } from '../src/comm/address.js';
import { listenForSockets, type SocketServer } from '../src/comm/sockets.js';
import { messageOf } from '../src/errors.js';
import { formatCount } from '../src/format.js';
import { createRegistry } from '../src/metrics/registry.js';
import type { LoadedScenario } from '../src/models/load-scenario.js';
import { replaceFile } from '../src/output/files.js';
import { prepareRunFolder } from '../src/output/run-folder.js';
import type { Summary } from '../src/output/summary.js';
import { buildName } from '../src/package.js';
import { EXIT } from '../src/protocol/exit-status.js';
import { CONTROL_PAYLOAD_BYTES, type NodeMessage, type Progress } from '../src/protocol/messages.js';
import { Attempt, type AttemptResult } from './attempt.js';
import { httpRoutes } from './http-routes.js';
import { describeMember, type Member, Membership } from './membership.js';
import { planNodes } from './slab-plan.js';
import { noProgress, summariseReports } from './summarise.js';
import { writeMotions } from '../src/output/motions.js';

export interface RunObserver {
  onEvent?(text: string): void;
  onProgress?(progress: Progress): void;
}

export interface CoordinatorOptions {
  scenario: LoadedScenario;
  nodes: number;
  folder: string;
  force: boolean;
  listen: Address;
  token?: string;
  lastStep?: number;
  observer: RunObserver;
}

export interface RunReport {
  summary: Summary;
  exitStatus: number;
  /** The last report of each rank. */
  reports: readonly Progress[];
}

export class Coordinator {
  /** Settles when the run is over, its summary written and its nodes dismissed. */
  readonly finished: Promise<RunReport>;
  private readonly membership: Membership;
  private readonly startedAt = performance.now();
  private server!: SocketServer;
  private log!: Logger;
  private attempt?: Attempt;
  private state: 'waiting' | 'running' | 'stopping' | Summary['status'] = 'waiting';
  private end!: (result: AttemptResult) => void;

  private constructor(private readonly options: CoordinatorOptions) {
    this.finished = new Promise<AttemptResult>((resolve) => (this.end = resolve)).then((result) =>
      this.conclude(result),
    );
    this.membership = new Membership({
      onJoin: (member) => this.admit(member),
      onRefused: ({ host, pid }, reason) => this.note(`Refused a node (${host}, pid ${pid}): ${reason}.`),
      onMessage: (member, message) => this.receive(member, message),
      onLost: (member, cause) =>
        this.attempt
          ? this.attempt.lose(member, cause)
          : this.note(`A waiting node (${describeMember(member)}) ${cause}.`),
    });
  }

  /** Throws an InputError, having changed nothing, if the run cannot start. */
  static async start(options: CoordinatorOptions): Promise<Coordinator> {
    planNodes(options.scenario.plan, new Array<number>(options.nodes).fill(1));
    const coordinator = new Coordinator(options);
    await coordinator.open();
    return coordinator;
  }

  get address(): Address {
    return this.server.address;
  }

  /** Ends the run in good order, at its next review. */
  stop(): void {
    if (this.state === 'waiting' || this.state === 'running') {
      this.state = 'stopping';
      this.note('Stopping.');
      if (this.attempt) {
        this.attempt.stop();
      } else {
        this.end({ isComplete: false });
      }
    }
  }

  /** Says that a node process of this machine has gone. Once the run has begun, its closed socket says so too. */
  loseProcess(pid: number | undefined, cause: string): void {
    if (!this.attempt) {
      this.end({ failure: `A node (pid ${pid}) was lost before the run began: it ${cause}.` });
    }
  }

  private async open(): Promise<void> {
    const { listen, token, folder, scenario, force } = this.options;
    const registry = createRegistry(() => ({
      reports: this.attempt?.reports ?? [],
      connectedNodes: this.membership.members.length,
      recoveries: 0,
    }));
    this.server = await listenForSockets({
      address: listen,
      token,
      maxPayload: CONTROL_PAYLOAD_BYTES,
      onSocket: (socket) => this.membership.accept(socket),
      onRequest: httpRoutes({
        status: () => this.status(),
        registry,
        token: isLoopback(listen.host) ? undefined : token,
      }),
    });
    try {
      prepareRunFolder(folder, scenario.document, force);
    } catch (error) {
      this.server.close();
      throw error;
    }
    const destination = pino.destination({ dest: join(folder, 'run.log'), sync: true });
    // A full disk is reported by the output, which matters more than the log.
    destination.on('error', () => undefined);
    void this.finished.finally(() => destination.end());
    this.log = pino({ base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, destination);
    this.log.info(
      { build: buildName() },
      `Listening on ${formatAddress(this.address)} for ${formatCount(this.options.nodes, 'node')}.`,
    );
  }

  private note(text: string): void {
    this.log.info(text);
    this.options.observer.onEvent?.(text);
  }

  private admit(member: Member): string | undefined {
    const { nodes } = this.options;
    const joined = this.membership.members.length;
    if (this.state !== 'waiting' || joined > nodes) {
      return `the run already has its ${formatCount(nodes, 'node')}`;
    }
    this.note(
      `Node ${joined} of ${nodes} joined (${describeMember(member)}, ${formatCount(member.hello.threads, 'thread')}).`,
    );
    return undefined;
  }

  private receive(member: Member, message: NodeMessage): void {
    if (message.type === 'interrupted') {
      this.stop();
    } else if (this.attempt) {
      this.attempt.receive(member, message);
    } else if (message.type === 'failed') {
      this.end({ failure: `${message.message} (Reported by ${describeMember(member)}.)` });
    } else if (message.type === 'ready') {
      member.url = message.url;
      this.begin();
    }
  }

  private begin(): void {
    const { scenario, folder, lastStep, nodes, observer } = this.options;
    const ready = this.membership.members.filter(({ url }) => url);
    if (this.state !== 'waiting' || ready.length < nodes) {
      return;
    }
    // Neighbouring slabs talk most, so the nodes of one host get successive ranks.
    const members = ready.sort((left, right) => left.hello.host.localeCompare(right.hello.host));
    this.state = 'running';
    try {
      this.attempt = new Attempt({
        scenario,
        folder,
        lastStep,
        members,
        onProgress: (progress) => observer.onProgress?.(progress),
      });
      this.log.info({ slabs: this.attempt.boundaries }, 'Running.');
      void this.attempt.result.then(this.end);
    } catch (error) {
      this.end({ failure: messageOf(error) });
    }
  }

  private get reports(): readonly Progress[] {
    return this.attempt?.reports ?? [noProgress(this.options.scenario.plan.firstTimeStep)];
  }

  private status(): unknown {
    const { steps, time_s, timeStep_s } = summariseReports(this.reports);
    const nodes = (this.attempt?.members ?? this.membership.members).map(({ hello: { host, pid, threads } }, rank) => ({
      rank,
      host,
      pid,
      threads,
      planes: this.attempt?.boundaries.slice(rank, rank + 2),
    }));
    const end_s = this.options.scenario.settings.time.end;
    return { state: this.state, step: steps, time_s, timeStep_s, end_s, expectedNodes: this.options.nodes, nodes };
  }

  private async conclude(result: AttemptResult): Promise<RunReport> {
    const { folder, scenario, nodes } = this.options;
    const outcome = 'failure' in result ? undefined : result;
    const wasInterrupted = this.state === 'stopping' && !outcome?.isComplete;
    const summary: Summary = {
      status: outcome ? (outcome.isComplete ? 'completed' : 'stopped') : 'failed',
      error: 'failure' in result ? result.failure : undefined,
      ...summariseReports(this.reports),
      nodes,
      threads: Math.max(0, ...(this.attempt?.members ?? []).map(({ hello }) => hello.threads)),
      cells: scenario.plan.cells,
      stateHash: outcome?.stateHash ?? null,
      wall_s: (performance.now() - this.startedAt) / 1000,
      recoveries: 0,
      slabs: this.attempt?.boundaries ?? [],
      build: buildName(),
    };
    try {
      await writeMotions(folder);
      await replaceFile(join(folder, 'summary.json'), `${JSON.stringify(summary, undefined, 2)}\n`);
    } catch (error) {
      summary.status = 'failed';
      summary.error ??= `Cannot write the summary in ${folder}: ${messageOf(error)}.`;
    }
    this.state = summary.status;
    const message = summary.error ?? `The run ${summary.status} at step ${summary.steps}.`;
    this.log[summary.error ? 'error' : 'info'](message);
    const exitStatus = summary.error ? EXIT.failed : EXIT[wasInterrupted ? 'interrupted' : 'done'];
    await this.membership.dismissAll(exitStatus, message);
    this.server.close();
    return { summary, exitStatus, reports: this.reports };
  }
}
