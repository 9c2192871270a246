// A node's main thread owns its sockets, while the model runs in the team's leader. This joins the two.
import type { MessagePort } from 'node:worker_threads';
import { type Frame, LinkError, type Transport } from './transport.js';

type PortMessage = { peer: number; frame: Frame } | { failure: string };

/** A socket reads at most 64 KiB at a time, so a larger payload was joined into memory of its own and can be moved. */
function post(port: MessagePort, peer: number, frame: Frame): void {
  if (frame.type === 'credit') {
    port.postMessage({ peer, frame });
    return;
  }
  const { payload } = frame;
  const isWhole = payload.byteLength === payload.buffer.byteLength || payload.byteLength > 2 * 65536;
  const moved = isWhole ? payload : new Uint8Array(payload);
  port.postMessage({ peer, frame: { ...frame, payload: moved } }, [moved.buffer as ArrayBuffer]);
}

/** The main thread's end: passes frames between a port and the real transport. */
export function relayTransport(transport: Transport, port: MessagePort): void {
  port.on('message', ({ peer, frame }: { peer: number; frame: Frame }) => transport.send(peer, frame));
  transport.listen({
    onFrame: (peer, frame) => post(port, peer, frame),
    onFailure: (error) => port.postMessage({ failure: error.message }),
  });
}

/** The leader's end. */
export function portTransport(port: MessagePort, rank: number, size: number): Transport {
  return {
    rank,
    size,
    send: (peer, frame) => post(port, peer, frame),
    listen: (listener) => {
      port.on('message', (message: PortMessage) => {
        if ('failure' in message) {
          listener.onFailure(new LinkError(message.failure));
        } else {
          listener.onFrame(message.peer, message.frame);
        }
      });
    },
    close: () => port.close(),
  };
}
