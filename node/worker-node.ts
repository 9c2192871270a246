// The worker process. Its main thread owns every socket and never computes, so heartbeats are answered during kernels.
import { availableParallelism, hostname } from 'node:os';
import { type Address, formatAddress, isWildcard } from '../src/comm/address.js';
import { PeerEndpoint } from '../src/comm/websocket-transport.js';
import { buildName } from '../src/package.js';
import { ControlLink } from '../src/protocol/control-link.js';
import { EXIT, STOP_SIGNALS } from '../src/protocol/exit-status.js';
import { numericFingerprint } from '../src/protocol/fingerprint.js';
import { type CoordinatorMessage, coordinatorMessageSchema, type NodeMessage } from '../src/protocol/messages.js';
import { connect } from './connect.js';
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

function advertisedUrl(listening: Address, localHost: string, advertise: Address | undefined): string {
  const host = advertise?.host ?? (isWildcard(listening.host) ? localHost : listening.host);
  return `ws://${formatAddress({ host, port: advertise?.port || listening.port })}`;
}

/** Joins a coordinator and works for it until it is dismissed or the coordinator is lost. */
export async function runNode(options: NodeOptions): Promise<Dismissal> {
  const { coordinatorUrl, token, threads } = options;
  const { socket, localHost } = await connect(coordinatorUrl, token, options.patienceSeconds);
  const endpoint = await PeerEndpoint.listen(options.listen ?? { host: localHost, port: 0 }, token);
  let team: TeamHost | undefined;
  let leave: (dismissal: Dismissal) => void;
  const dismissed = new Promise<Dismissal>((resolve) => (leave = resolve));

  const link = new ControlLink<CoordinatorMessage, NodeMessage>(socket, coordinatorMessageSchema, {
    onLost: (cause) => leave({ exitStatus: EXIT.failed, message: `The coordinator at ${coordinatorUrl} ${cause}.` }),
    onMessage: (message) => {
      if (message.type === 'dismissed') {
        leave(message);
      } else if (message.type === 'assignment') {
        const transport = endpoint.join(message.mesh);
        team = new TeamHost({ assignment: message, threads, transport, report: (report) => link.send(report) });
      } else {
        team?.tell(message);
      }
    },
  });
  const interrupt = (): void => {
    if (team) {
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
    url: advertisedUrl(endpoint.address, localHost, options.advertise),
  });

  const dismissal = await dismissed;
  await Promise.all([team?.dissolve(), link.close()]);
  endpoint.close();
  return dismissal;
}
