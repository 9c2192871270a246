import type { MessagePort } from 'node:worker_threads';
import { Communicator } from '../src/comm/communicator.js';
import { portTransport } from '../src/comm/port-transport.js';
import { LinkError } from '../src/comm/transport.js';
import { describeError } from '../src/errors.js';
import { resolveScenario } from '../src/models/load-scenario.js';
import type { Assignment } from '../src/protocol/messages.js';
import { Team, type TeamResources } from '../src/threads/team.js';
import { PortReporter } from './port-reporter.js';
import { Simulation } from './simulation.js';

export interface LeaderTask {
  assignment: Assignment;
  /** To the node's main thread: one port for frames between nodes, and one for the coordinator's messages. */
  dataPort: MessagePort;
  controlPort: MessagePort;
}

/** The life of a team's first thread: it runs the simulation, and reports how that ended. */
export async function lead(resources: TeamResources, { assignment, dataPort, controlPort }: LeaderTask): Promise<void> {
  const reporter = new PortReporter(controlPort);
  try {
    const { mesh, boundaries } = assignment;
    const simulation = new Simulation({
      scenario: await resolveScenario(JSON.parse(assignment.scenario) as Record<string, unknown>),
      boundaries,
      lastStep: assignment.lastStep ?? undefined,
      team: new Team(resources),
      communicator: new Communicator(portTransport(dataPort, mesh.rank, mesh.urls.length)),
      reporter,
    });
    reporter.send({ type: 'finished', outcome: await simulation.run() });
  } catch (error) {
    reporter.send({ type: 'failed', message: describeError(error), isLink: error instanceof LinkError });
  }
}
