import { fileURLToPath } from 'node:url';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { StaticPool } from 'node-worker-threads-pool';
import { relayTransport } from '../src/comm/port-transport.js';
import type { Transport } from '../src/comm/transport.js';
import { describeError } from '../src/errors.js';
import type { Assignment, CoordinatorMessage, NodeMessage } from '../src/protocol/messages.js';
import { breakTeam, createTeamResources, isBroken, type TeamResources } from '../src/threads/team.js';
import type { ThreadTask } from './thread-main.js';

const WATCHDOG_MILLISECONDS = 500;

export interface TeamSetup {
  assignment: Assignment;
  threads: number;
  transport: Transport;
  report(message: NodeMessage): void;
}

/** The main thread's side of a thread team that runs one assignment. */
export class TeamHost {
  private readonly resources: TeamResources;
  private readonly pool: StaticPool<(task: ThreadTask) => void, TeamResources>;
  private readonly ports: Record<'data' | 'control', MessagePort>;
  private readonly watchdog: NodeJS.Timeout;

  constructor({ assignment, threads, transport, report }: TeamSetup) {
    const data = new MessageChannel();
    const control = new MessageChannel();
    this.ports = { data: data.port1, control: control.port1 };
    relayTransport(transport, data.port1);
    control.port1.on('message', report);

    const fail = (cause: string): void => {
      breakTeam(this.resources);
      report({ type: 'failed', message: `A thread stopped: ${cause}`, isLink: false });
    };
    this.resources = createTeamResources(threads, assignment.spins);
    const task = fileURLToPath(new URL('./thread-main.js', import.meta.url));
    this.pool = new StaticPool({ size: threads, task, workerData: this.resources });
    const leader = { assignment, dataPort: data.port2, controlPort: control.port2 };
    const tasks = [
      this.pool.createExecutor().setTransferList([data.port2, control.port2]).exec({ leader }),
      ...Array.from({ length: threads - 1 }, (_, index) => this.pool.exec({ follower: index + 1 })),
    ];
    Promise.all(tasks).catch((error: unknown) => fail(describeError(error)));
    this.watchdog = setInterval(() => isBroken(this.resources) && fail('it exited'), WATCHDOG_MILLISECONDS);
  }

  tell(message: CoordinatorMessage): void {
    this.ports.control.postMessage(message);
  }

  async dissolve(): Promise<void> {
    clearInterval(this.watchdog);
    Object.values(this.ports).forEach((port) => port.close());
    breakTeam(this.resources);
    await this.pool.destroy();
  }
}
