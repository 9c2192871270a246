import type { RequestListener } from 'node:http';
import type { Registry } from 'prom-client';
import { carriesToken } from '../src/comm/sockets.js';

export interface Routes {
  status(): unknown;
  registry: Registry;
  /** If set, every route but /healthz needs it. */
  token?: string;
}

const TEXT = 'text/plain; charset=utf-8';

export function httpRoutes({ status, registry, token }: Routes): RequestListener {
  return (request, response) => {
    const reply = (code: number, type: string, body: string): void => {
      response.writeHead(code, {
        'content-type': type,
        'cache-control': 'no-store',
        'x-content-type-options': 'nosniff',
      });
      response.end(body);
    };
    const [path] = (request.url ?? '').split('?');
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      response.setHeader('allow', 'GET, HEAD');
      reply(405, TEXT, 'This server is read-only.\n');
    } else if (path === '/healthz') {
      reply(200, TEXT, 'ok\n');
    } else if (token !== undefined && !carriesToken(request, token)) {
      response.setHeader('www-authenticate', 'Bearer');
      reply(401, TEXT, 'Send the token as "Authorization: Bearer".\n');
    } else if (path === '/status') {
      reply(200, 'application/json', `${JSON.stringify(status(), undefined, 2)}\n`);
    } else if (path === '/metrics') {
      registry.metrics().then(
        (text) => reply(200, registry.contentType, text),
        () => reply(500, TEXT, 'The metrics could not be collected.\n'),
      );
    } else {
      reply(path === '/' ? 200 : 404, TEXT, 'Hemogrid serves /status, /metrics and /healthz.\n');
    }
  };
}
