import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { dial } from '../src/comm/sockets.js';
import { messageOf, RunError } from '../src/errors.js';
import { CONTROL_PAYLOAD_BYTES } from '../src/protocol/messages.js';

const RETRY_MILLISECONDS = 250;

export interface Connection {
  /** Paused, so that nothing is missed before its owner listens. */
  socket: WebSocket;
  /** This machine's address on the way to the coordinator. */
  localHost: string;
}

function attempt(url: string, token: string | undefined): Promise<Connection> {
  return new Promise((resolve, reject) => {
    const socket = dial(url, token, CONTROL_PAYLOAD_BYTES);
    let localHost = '';
    socket.on('error', reject);
    socket.once('upgrade', (response) => (localHost = response.socket.localAddress ?? ''));
    socket.once('open', () => {
      socket.pause();
      resolve({ socket, localHost });
    });
    socket.once('unexpected-response', (_, { statusCode }) => {
      const hint = statusCode === 401 ? ' Give it the same HEMOGRID_TOKEN or --token-file as the coordinator.' : '';
      reject(new RunError(`The coordinator at ${url} refused this node (HTTP ${statusCode}).${hint}`));
      socket.terminate();
    });
  });
}

/** Waits for a coordinator that is not up yet, but gives up at once if it is refused. */
export async function connect(url: string, token: string | undefined, patienceSeconds: number): Promise<Connection> {
  const deadline = performance.now() + 1000 * patienceSeconds;
  for (;;) {
    try {
      return await attempt(url, token);
    } catch (error) {
      if (error instanceof RunError) {
        throw error;
      }
      if (performance.now() >= deadline) {
        throw new RunError(`No coordinator answered at ${url} within ${patienceSeconds} s (${messageOf(error)}).`);
      }
    }
    await sleep(RETRY_MILLISECONDS);
  }
}
