// A coordinator with node processes of its own on this machine.
import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { formatAddress, isWildcard, LOOPBACK } from '../src/comm/address.js';
import { requireTokenOffLoopback } from '../src/comm/sockets.js';
import { COMMAND_PATH } from '../src/package.js';
import { Coordinator, type CoordinatorOptions, type RunReport } from './coordinator.js';
import { type LocalSize, planNodes, requireMachineMemory } from './slab-plan.js';

/** A dismissed node that has not gone by then is frozen, and is killed. */
const EXIT_MILLISECONDS = 2000;

export interface LocalRun {
  coordinator: Coordinator;
  /** Settles when the run is over and none of its processes is left. */
  finished: Promise<RunReport>;
}

function startNode(
  coordinator: Coordinator,
  threads: number,
  token: string,
): { child: ChildProcess; exited: Promise<void> } {
  const { host, port } = coordinator.address;
  const url = `ws://${formatAddress({ host: isWildcard(host) ? LOOPBACK : host, port })}`;
  // The node leaves when the IPC channel closes, so it cannot outlive a coordinator that was killed outright.
  // A process group of its own keeps a terminal's Ctrl-C from reaching it before it can handle one.
  const child = spawn(
    process.execPath,
    [COMMAND_PATH, 'node', '--join', url, '--threads', String(threads), '--quiet'],
    {
      env: { ...process.env, HEMOGRID_TOKEN: token },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      detached: true,
      windowsHide: true,
    },
  );
  let lastWords = '';
  child.stderr?.on('data', (data: Buffer) => (lastWords = (lastWords + data.toString()).slice(-2000)));
  const exited = new Promise<void>((resolve) => {
    const report = (how: string): void => {
      coordinator.loseProcess(child.pid, `${how}${lastWords ? `, saying: ${lastWords.trim()}` : ''}`);
      resolve();
    };
    child.once('error', (error) => report(`could not be started (${error.message})`));
    child.once('close', (status, signal) =>
      report(signal ? `was killed by ${signal}` : `exited with status ${status}`),
    );
  });
  return { child, exited };
}

export async function startLocalRun(options: CoordinatorOptions & LocalSize): Promise<LocalRun> {
  requireTokenOffLoopback(options.listen, options.token);
  requireMachineMemory(planNodes(options.scenario.plan, new Array<number>(options.nodes).fill(options.threads)));
  const token = options.token ?? randomBytes(32).toString('hex');
  const coordinator = await Coordinator.start({ ...options, token });
  const nodes = Array.from({ length: options.nodes }, () => startNode(coordinator, options.threads, token));
  const finished = coordinator.finished.finally(async () => {
    nodes.forEach(({ child }) => child.connected && child.send('leave', () => undefined));
    const deadline = setTimeout(() => nodes.forEach(({ child }) => child.kill('SIGKILL')), EXIT_MILLISECONDS);
    await Promise.all(nodes.map(({ exited }) => exited));
    clearTimeout(deadline);
  });
  return { coordinator, finished };
}
