import { availableParallelism } from 'node:os';
import { runNode } from '../../node/worker-node.js';
import { parseAddress } from '../comm/address.js';
import { requireTokenOffLoopback } from '../comm/sockets.js';
import { InputError } from '../errors.js';
import { EXIT } from '../protocol/exit-status.js';
import { readToken, type TokenFlags } from './options.js';

export interface NodeFlags extends TokenFlags {
  join: string;
  threads?: number;
  listen?: string;
  advertise?: string;
  wait: number;
  quiet?: boolean;
}

function coordinatorUrl(text: string): string {
  const url = text.includes('://') ? text : `ws://${text}`;
  if (!URL.canParse(url) || !/^wss?:\/\/[^@#?]+$/.test(url)) {
    throw new InputError("--join takes the coordinator's address, such as ws://127.0.0.1:7400, and no secret.");
  }
  return url;
}

/** A node that `run` started goes when its parent does, or says so, whatever it is doing. */
function followParent(): void {
  if (process.connected) {
    process.once('disconnect', () => process.exit(EXIT.failed));
    process.once('message', () => process.exit(EXIT.done));
  }
}

export async function main(flags: NodeFlags): Promise<number> {
  followParent();
  const token = readToken(flags);
  const listen = flags.listen === undefined ? undefined : parseAddress(flags.listen, '--listen');
  if (listen) {
    requireTokenOffLoopback(listen, token);
  }
  const { exitStatus, message } = await runNode({
    coordinatorUrl: coordinatorUrl(flags.join),
    threads: flags.threads ?? availableParallelism(),
    listen,
    advertise:
      flags.advertise === undefined
        ? undefined
        : parseAddress(flags.advertise.replace(/^wss?:\/\/|\/$/g, ''), '--advertise'),
    token,
    patienceSeconds: flags.wait,
  });
  if (exitStatus === EXIT.failed) {
    console.error(`hemogrid: ${message}`);
  } else if (!flags.quiet) {
    console.log(message);
  }
  return exitStatus;
}
