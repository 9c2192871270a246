// Flags that several commands share.
import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../errors.js';
import { readTextFile } from '../scenario/text-file.js';

export interface ScenarioFlags {
  set?: string[];
}

export interface TokenFlags {
  tokenFile?: string;
}

export interface RunFlags extends ScenarioFlags, TokenFlags {
  out?: string;
  steps?: number;
  listen: string;
  force?: boolean;
  quiet?: boolean;
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (text.trim() === '' || !Number.isInteger(value) || value < least || value > most) {
      throw new InvalidArgumentError(
        `Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`,
      );
    }
    return value;
  };
}

export const nodeCount = wholeNumber(1, 4096);
export const threadCount = wholeNumber(1, 1024);

export function withScenario(command: Command): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return command
    .argument('<scenario>', "a YAML or JSON file, or an example's name")
    .option('--set <key=value>', 'override a key of the scenario; the value is YAML (repeatable)', collect);
}

export function withSize(command: Command): Command {
  return command
    .option('--nodes <count>', 'node processes (default: as few as can hold the run)', nodeCount)
    .option('--threads <count>', "threads in each node (default: this machine's cores, shared out)", threadCount);
}

export function withToken(command: Command): Command {
  return command.option('--token-file <path>', "a file that holds the cluster's secret (default: HEMOGRID_TOKEN)");
}

export function withRunFlags(command: Command): Command {
  return withToken(withScenario(command))
    .option('--out <folder>', "the run's folder (default: a new one under runs/)")
    .option('--steps <count>', 'stop after this step', wholeNumber(0))
    .option('--listen <host:port>', "the coordinator's address; port 0 picks a free one", '127.0.0.1:0')
    .option('--force', 'replace a run that the folder already holds')
    .option('--quiet', 'print only errors');
}

export function readToken({ tokenFile }: TokenFlags): string | undefined {
  const token = (tokenFile === undefined ? (process.env.HEMOGRID_TOKEN ?? '') : readTextFile(tokenFile, 4096)).trim();
  if (token === '' && tokenFile === undefined) {
    return undefined;
  }
  if (!/^[ -~]+$/.test(token)) {
    throw new InputError(`${tokenFile ?? 'HEMOGRID_TOKEN'} must hold a secret of one line of printable ASCII.`);
  }
  return token;
}
