// The part of a command that lasts as long as its run.
import type { Coordinator, CoordinatorOptions, RunReport } from '../../coordinator/coordinator.js';
import { formatAddress, parseAddress } from '../comm/address.js';
import { formatCount } from '../format.js';
import type { LoadedScenario } from '../models/load-scenario.js';
import { defaultRunFolder } from '../output/run-folder.js';
import { EXIT, STOP_SIGNALS } from '../protocol/exit-status.js';
import { describeRun, describeScenario } from './describe.js';
import { readToken, type RunFlags } from './options.js';
import { ProgressDisplay } from './progress-display.js';

/** npm and shells pass a terminal's Ctrl-C on, so one press can arrive twice. Only a later one means "now". */
const REPEAT_MILLISECONDS = 1000;

export type Start = (
  options: CoordinatorOptions,
) => Promise<{ coordinator: Coordinator; finished: Promise<RunReport> }>;

function stopOnSignals(coordinator: Coordinator): void {
  let firstAt: number | undefined;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      firstAt ??= performance.now();
      if (signal === 'SIGINT' && performance.now() - firstAt > REPEAT_MILLISECONDS) {
        process.exit(EXIT.failed);
      }
      coordinator.stop();
    });
  }
}

/** Starts a run, shows its progress, and returns the exit status. */
export async function supervise(
  scenario: LoadedScenario,
  nodes: number,
  flags: RunFlags,
  start: Start,
): Promise<number> {
  const folder = flags.out ?? defaultRunFolder(scenario.name);
  const display = flags.quiet ? undefined : new ProgressDisplay(scenario.settings.time.end, flags.steps);
  const { coordinator, finished } = await start({
    scenario,
    nodes,
    folder,
    force: flags.force ?? false,
    listen: parseAddress(flags.listen, '--listen'),
    token: readToken(flags),
    lastStep: flags.steps,
    observer: display ?? {},
  });
  stopOnSignals(coordinator);
  const address = formatAddress(coordinator.address);
  display?.onEvent(
    describeScenario(scenario, [
      ['status', `http://${address}/status`],
      ['nodes', `waiting for ${formatCount(nodes, 'node')} at ws://${address}`],
    ]),
  );
  const report = await finished;
  display?.finish();
  if (report.summary.error) {
    console.error(`hemogrid: ${report.summary.error}`);
  } else {
    display?.onEvent(`\n${describeRun(report, folder)}`);
  }
  return report.exitStatus;
}
