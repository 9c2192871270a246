import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { temporaryFolder } from './command.js';

/** A self-signed certificate for these addresses, and the flags that use it as its own authority. */
export function certificateFor(...addresses: string[]) {
  const folder = temporaryFolder();
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const names = `subjectAltName=${addresses.map((address) => `IP:${address}`)}`;
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=hemogrid-test'.split(' ');
  execFileSync('openssl', [...request, '-addext', names, '-out', cert, '-keyout', key], { stdio: 'pipe' });
  return ['--tls-cert', cert, '--tls-key', key, '--tls-ca', cert];
}
