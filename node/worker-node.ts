// The worker process. Its main thread owns the link to the coordinator and never computes, so heartbeats are answered during kernels.
import { availableParallelism, hostname } from 'node:os';
import { type Address, isWildcard } from '../src/comm/address.js';
import { buildName } from '../src/package.js';
import { ControlLink } from '../src/protocol/control-link.js';
import { EXIT, STOP_SIGNALS } from '../src/protocol/exit-status.js';
import { numericFingerprint } from '../src/protocol/fingerprint.js';
import { type CoordinatorMessage, coordinatorMessageSchema, type NodeMessage } from '../src/protocol/messages.js';
import { connect } from './connect.js';
import type { PeerSettings } from './leader.js';
import { TeamHost } from './team-host.js';

export interface NodeOptions {
  coordinatorUrl: string;
  threads: number;
  /** By default, this machine's address on the way to the coordinator, and a free port. */
  listen?: Address;
  /** What peers should dial, if not the address that it listens on. Port 0 stands for the listening port. */
  advertise?: Address;
  token?: string;
  patienceSeconds: number;
}

export interface Dismissal {
  exitStatus: number;
  message: string;
}

function peerSettings({ listen, advertise, token }: NodeOptions, localHost: string): PeerSettings {
  const { host, port } = listen ?? { host: localHost, port: 0 };
  return {
    listen: { host, port },
    advertise: advertise ?? { host: isWildcard(host) ? localHost : host, port: 0 },
    token,
  };
}

/** Joins a coordinator and works for it until it is dismissed or the coordinator is lost. */
export async function runNode(options: NodeOptions): Promise<Dismissal> {
  const { coordinatorUrl, token, threads } = options;
  const { socket, localHost } = await connect(coordinatorUrl, token, options.patienceSeconds);
  let isAssigned = false;
  let leave: (dismissal: Dismissal) => void;
  const dismissed = new Promise<Dismissal>((resolve) => (leave = resolve));

  const link = new ControlLink<CoordinatorMessage, NodeMessage>(socket, coordinatorMessageSchema, {
    onLost: (cause) => leave({ exitStatus: EXIT.failed, message: `The coordinator at ${coordinatorUrl} ${cause}.` }),
    onMessage: (message) => {
      if (message.type === 'dismissed') {
        leave(message);
      } else {
        isAssigned ||= message.type === 'assignment';
        team.tell(message);
      }
    },
  });
  const interrupt = (): void => {
    if (isAssigned) {
      link.send({ type: 'interrupted' });
    } else {
      leave({ exitStatus: EXIT.interrupted, message: 'Interrupted before the run began.' });
    }
  };
  STOP_SIGNALS.forEach((signal) => process.on(signal, interrupt));
  socket.resume();
  link.send({
    type: 'hello',
    build: buildName(),
    fingerprint: numericFingerprint(),
    host: hostname(),
    pid: process.pid,
    threads,
    cores: availableParallelism(),
  });
  const team = new TeamHost(threads, peerSettings(options, localHost), (report) => link.send(report));

  const dismissal = await dismissed;
  await Promise.all([team.dissolve(), link.close()]);
  return dismissal;
}
