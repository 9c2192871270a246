import { expect, it } from 'vitest';
import { readAllocation } from '../../src/cli/allocation.js';

const SLURM = {
  SLURM_PROCID: '3',
  SLURM_STEP_NUM_TASKS: '8',
  SLURM_CPUS_PER_TASK: '16',
  SLURM_JOB_ID: '77',
  SLURM_RESTART_COUNT: '1',
};

it.each([
  ['Slurm', SLURM, { rank: 3, size: 8, threads: 16, jobId: '77', isRequeued: true }],
  ['Open MPI within Slurm', { ...SLURM, OMPI_COMM_WORLD_RANK: '0', OMPI_COMM_WORLD_SIZE: '2' }, { rank: 0, size: 2 }],
  [
    'MPICH',
    { PMI_RANK: '1', PMI_SIZE: '4', OMP_NUM_THREADS: '3' },
    { rank: 1, size: 4, threads: 3, isRequeued: false },
  ],
  [
    'an indexed Job',
    { JOB_COMPLETION_INDEX: '2', HEMOGRID_NODES: '5', HEMOGRID_THREADS: '6' },
    { rank: 2, size: 5, threads: 6 },
  ],
])('takes its place from %s', (_, environment, expected) => {
  expect(readAllocation(environment, {})).toMatchObject(expected);
});

it.each([
  [{}, 'hemogrid run'],
  [{ JOB_COMPLETION_INDEX: '2' }, 'HEMOGRID_NODES'],
  [{ SLURM_PROCID: '0', SLURM_NTASKS: '4' }, 'start it with srun'],
])('says what is missing from %j', (environment, message) => {
  expect(() => readAllocation(environment, {})).toThrow(message);
});
