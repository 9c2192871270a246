// What a launcher tells each of its tasks through the environment.
import { availableParallelism, cpus } from 'node:os';
import { InputError } from '../errors.js';

export interface Allocation {
  rank: number;
  size: number;
  threads: number;
  /** The same after a requeue. */
  jobId?: string;
  isRequeued: boolean;
}

/** MPI comes first: under mpirun within a Slurm job, Slurm's variables describe only the daemons. */
const LAUNCHERS = [
  { rank: 'OMPI_COMM_WORLD_RANK', size: 'OMPI_COMM_WORLD_SIZE', local: 'OMPI_COMM_WORLD_LOCAL_SIZE' },
  { rank: 'PMI_RANK', size: 'PMI_SIZE', local: 'MPI_LOCALNRANKS' },
  { rank: 'SLURM_PROCID', size: 'SLURM_STEP_NUM_TASKS', local: 'SLURM_STEP_TASKS_PER_NODE' },
  { rank: 'JOB_COMPLETION_INDEX', size: 'HEMOGRID_NODES', local: '' },
];

export function readAllocation(
  environment: NodeJS.ProcessEnv,
  given: { nodes?: number; threads?: number },
): Allocation {
  const numberOf = (name: string): number | undefined => {
    // Slurm writes counts such as "4(x2),3".
    const digits = /^\d+/.exec(environment[name] ?? '')?.[0];
    return digits === undefined ? undefined : Number(digits);
  };
  const launcher = LAUNCHERS.find(({ rank }) => numberOf(rank) !== undefined);
  if (!launcher) {
    throw new InputError(
      '"launch" runs under srun, mpirun or a Kubernetes indexed Job, and found none. On one machine, use "hemogrid run".',
    );
  }
  const rank = numberOf(launcher.rank) ?? 0;
  const size = numberOf(launcher.size) ?? given.nodes;
  if (size === undefined || rank >= size) {
    throw new InputError(
      `This is task ${rank}, so --nodes or ${launcher.size} must give a number of tasks above that. In a Slurm script, start it with srun.`,
    );
  }
  // A task that is bound to cores has those to itself. Otherwise it shares the host's with its fellows.
  const sharers = availableParallelism() < cpus().length ? 1 : (numberOf(launcher.local) ?? 1);
  const allotted = ['HEMOGRID_THREADS', 'SLURM_CPUS_PER_TASK', 'OMP_NUM_THREADS'].map(numberOf).find(Boolean);
  const threads = given.threads ?? allotted ?? Math.max(1, Math.floor(availableParallelism() / sharers));
  return {
    rank,
    size,
    threads,
    jobId: numberOf('SLURM_JOB_ID')?.toString(),
    isRequeued: Boolean(numberOf('SLURM_RESTART_COUNT')),
  };
}
