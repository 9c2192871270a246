import type { MessagePort } from 'node:worker_threads';
import { type Address, formatAddress } from '../src/comm/address.js';
import { Communicator } from '../src/comm/communicator.js';
import { LinkError } from '../src/comm/transport.js';
import { PeerEndpoint } from '../src/comm/websocket-transport.js';
import { describeError } from '../src/errors.js';
import { resolveScenario } from '../src/models/load-scenario.js';
import { setSpinning, Team, type TeamResources } from '../src/threads/team.js';
import { PortReporter } from './port-reporter.js';
import { Simulation } from './simulation.js';

export interface PeerSettings {
  listen: Address;
  /** What peers should dial. Port 0 stands for the listening port. */
  advertise: Address;
  token?: string;
}

export interface LeaderTask {
  peers: PeerSettings;
  /** To the node's main thread, which passes messages to and from the coordinator. */
  port: MessagePort;
}

/**
 * The life of a team's first thread: it listens for peers, waits for an assignment, runs it, and reports how that ended.
 * It owns the links to other nodes, because passing each message through the main thread more than triples its latency.
 */
export async function lead(resources: TeamResources, { peers, port }: LeaderTask): Promise<void> {
  const reporter = new PortReporter(port);
  try {
    const endpoint = await PeerEndpoint.listen(peers.listen, peers.token);
    const address = { host: peers.advertise.host, port: peers.advertise.port || endpoint.address.port };
    reporter.send({ type: 'ready', url: `ws://${formatAddress(address)}` });
    const { mesh, boundaries, scenario, lastStep } = await reporter.assignment;
    setSpinning(resources, mesh.spins);
    const simulation = new Simulation({
      communicator: new Communicator(endpoint.join(mesh)),
      scenario: await resolveScenario(JSON.parse(scenario) as Record<string, unknown>),
      boundaries,
      lastStep: lastStep ?? undefined,
      team: new Team(resources),
      reporter,
    });
    reporter.send({ type: 'finished', outcome: await simulation.run() });
  } catch (error) {
    reporter.send({ type: 'failed', message: describeError(error), isLink: error instanceof LinkError });
  }
}
