import { createHash } from 'node:crypto';
import type { Communicator } from '../src/comm/communicator.js';
import { asBytes } from '../src/comm/message.js';
import type { StateBlock } from '../src/models/model.js';

const DIGEST_BYTES = 32;

export function digestOf({ key, parts }: StateBlock): Buffer {
  const hash = createHash('sha256').update(`${key}\n`);
  parts.forEach((part) => hash.update(asBytes(part)));
  return hash.digest();
}

/**
 * A collective. Rank 0 gets the SHA-256 of the sorted digests of all the blocks, which does not depend on who holds
 * them. The other ranks get nothing.
 */
export async function hashState(blocks: Iterable<StateBlock>, communicator: Communicator): Promise<string | undefined> {
  const digests: string[] = [];
  for (const message of await communicator.gather(Array.from(blocks, digestOf))) {
    while (message.remaining > 0) {
      digests.push(Buffer.from(message.bytes(DIGEST_BYTES)).toString('hex'));
    }
  }
  return communicator.rank === 0 ? createHash('sha256').update(digests.sort().join('')).digest('hex') : undefined;
}
