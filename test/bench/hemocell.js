// Times a HemoCell case that the user has built. Its config.xml and input files lie beside the binary.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { denseCost } from './cases.js';
import { MPI_OVER_TCP } from './parts.js';
import { execute, round, scratch, table } from './tools.js';

const STEPS = [100, 400];

/** The difference between two runs of different lengths leaves out its set-up. */
export function hemocell(binary) {
  const config = readFileSync(join(dirname(binary), 'config.xml'), 'utf8');
  const timeStep = Number(/<dt>([^<]+)</.exec(config)?.[1]);
  if (!(timeStep > 0) || !config.includes('<tmax>')) {
    throw new Error(`The config.xml beside ${binary} has no <dt> or no <tmax>.`);
  }
  const [short, long] = STEPS.map((steps) => {
    const folder = join(scratch, `hemocell-${steps}`);
    cpSync(dirname(binary), folder, { recursive: true, dereference: true });
    writeFileSync(join(folder, 'config.xml'), config.replace(/<tmax>[^<]*</, `<tmax>${steps}<`));
    const started = performance.now();
    execute('mpirun', [...MPI_OVER_TCP, join(folder, basename(binary)), 'config.xml'], { cwd: folder });
    return (performance.now() - started) / 1000;
  });
  const theirs = ((long - short) / (STEPS[1] - STEPS[0])) * (1e-3 / timeStep);
  const ours = denseCost().seconds;
  return [
    table(
      ['Seconds for a simulated ms, on 2 cores', 'HemoCell, its own case', 'Hemogrid, dense.yaml', 'Ratio'],
      ['', round(theirs), round(ours), round(theirs / ours)],
    ),
  ];
}
