// WebSocket servers and clients with the cluster's settings. A connection proves the token before any frame is read.
import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocket, WebSocketServer } from 'ws';
import { InputError, messageOf } from '../errors.js';
import { type Address, formatAddress, isLoopback } from './address.js';

const HANDSHAKE_MILLISECONDS = 10000;

export function carriesToken(request: IncomingMessage, token: string): boolean {
  // Digests have one length, so the comparison takes the same time for any guess.
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(request.headers.authorization ?? ''), digest(`Bearer ${token}`));
}

export interface SocketServerOptions {
  address: Address;
  token?: string;
  maxPayload: number;
  onSocket(socket: WebSocket, request: IncomingMessage): void;
  onRequest?: RequestListener;
}

export interface SocketServer {
  readonly address: Address;
  close(): void;
}

export function requireTokenOffLoopback({ host }: Address, token: string | undefined): void {
  if (token === undefined && !isLoopback(host)) {
    throw new InputError(
      `Listening on ${host} opens the run to other machines, so it needs a secret. ` +
        'Set HEMOGRID_TOKEN or pass --token-file, the same for the coordinator and every node.',
    );
  }
}

function refusalOf(request: IncomingMessage, token: string | undefined): number | undefined {
  if (token !== undefined && !carriesToken(request, token)) {
    return 401;
  }
  // Only browsers send an origin, and no web page may pose as a node.
  return request.headers.origin === undefined ? undefined : 403;
}

export async function listenForSockets(options: SocketServerOptions): Promise<SocketServer> {
  const { address, token, maxPayload } = options;
  requireTokenOffLoopback(address, token);
  const sockets = new WebSocketServer({ noServer: true, perMessageDeflate: false, maxPayload });
  const server = createServer(options.onRequest ?? ((_, response) => response.writeHead(404).end()));
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    const refusal = refusalOf(request, token);
    if (refusal) {
      stream.end(`HTTP/1.1 ${refusal} ${STATUS_CODES[refusal]}\r\nConnection: close\r\n\r\n`, () => stream.destroy());
      return;
    }
    sockets.handleUpgrade(request, stream, head, (socket) => {
      // An error is followed by 'close', which is where owners learn of it.
      socket.on('error', () => socket.terminate());
      options.onSocket(socket, request);
    });
  });
  try {
    await once(server.listen(address.port, address.host), 'listening');
  } catch (error) {
    throw new InputError(`Cannot listen on ${formatAddress(address)}: ${messageOf(error)}. Choose another --listen.`);
  }
  return {
    address: { host: address.host, port: (server.address() as AddressInfo).port },
    close: () => {
      sockets.clients.forEach((socket) => socket.terminate());
      server.close();
      server.closeAllConnections();
    },
  };
}

export function dial(url: string, token: string | undefined, maxPayload: number): WebSocket {
  return new WebSocket(url, {
    headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
    perMessageDeflate: false,
    handshakeTimeout: HANDSHAKE_MILLISECONDS,
    maxPayload,
    // Masking guards proxies against scripts in browsers. A zero mask saves both ends a pass over every byte.
    generateMask: (mask) => void mask.fill(0),
  });
}
