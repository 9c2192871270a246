import { Coordinator } from '../../coordinator/coordinator.js';
import { loadScenarioFile } from '../models/load-scenario.js';
import type { RunFlags } from './options.js';
import { supervise } from './supervise.js';

export async function main(name: string, flags: RunFlags & { nodes: number }): Promise<number> {
  return supervise(await loadScenarioFile(name, flags.set), flags.nodes, flags, async (options) => {
    const coordinator = await Coordinator.start(options);
    return { coordinator, finished: coordinator.finished };
  });
}
