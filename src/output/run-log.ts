import { join } from 'node:path';
import { type Logger, pino } from 'pino';

/** run.log: the events of a run, as one JSON object on each line. A resumed run adds to it. */
export class RunLog {
  private readonly destination: ReturnType<typeof pino.destination>;
  private readonly logger: Logger;

  constructor(folder: string) {
    this.destination = pino.destination({ dest: join(folder, 'run.log'), sync: true });
    // A full disk is reported by the output, which matters more than the log.
    this.destination.on('error', () => undefined);
    const formatters = { level: (level: string) => ({ level }) };
    this.logger = pino({ base: undefined, formatters, timestamp: pino.stdTimeFunctions.isoTime }, this.destination);
  }

  info(text: string): void {
    this.logger.info('%s', text);
  }

  warn(text: string): void {
    this.logger.warn('%s', text);
  }

  error(text: string): void {
    this.logger.error('%s', text);
  }

  close(): void {
    this.destination.destroy();
  }
}
