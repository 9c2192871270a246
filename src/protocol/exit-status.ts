export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 75 } as const;

/** The signals that stop a run in good order. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
