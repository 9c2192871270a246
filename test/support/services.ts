import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs a program until it ends or the test does. */
export function service(program: string, parameters: string[], env = {}) {
  const child = spawn(program, parameters, { env: { ...process.env, ...env } });
  const running = { child, output: '', exited: once(child, 'exit') };
  [child.stdout, child.stderr].forEach((stream) => stream.on('data', (data) => (running.output += data)));
  onTestFinished(async () => {
    const deadline = setTimeout(() => child.kill('SIGKILL'), 5000);
    child.kill('SIGTERM');
    await running.exited;
    clearTimeout(deadline);
  });
  return running;
}
