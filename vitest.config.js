import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Modules keep no state that a test changes, so the files of one worker share the source and the compiled kernels.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    setupFiles: ['test/support/setup.ts'],
  },
});
