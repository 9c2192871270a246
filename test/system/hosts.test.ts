// Hosts are network namespaces that the test makes, joined by a bridge in a fourth. Needs root.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { certificateFor } from '../support/certificates.js';
import { Command, completeRun, scenarioFile, summaryOf, temporaryFolder, until } from '../support/command.js';
import { SMALL } from '../support/small-case.js';

const ip = (line: string) => execFileSync('ip', line.split(' '), { encoding: 'utf8', stdio: 'pipe' });

function network(count: number) {
  const bridge = `hemogrid-${process.pid}-switch`;
  const hosts = Array.from({ length: count }, (_, index) => ({
    name: `hemogrid-${process.pid}-${index}`,
    address: `10.77.0.${index + 1}`,
    folder: temporaryFolder(),
  }));
  for (const name of [bridge, ...hosts.map((host) => host.name)]) {
    ip(`netns add ${name}`);
    onTestFinished(() => void ip(`netns delete ${name}`));
  }
  ip(`-n ${bridge} link add name switch up type bridge`);
  hosts.forEach(({ name, address }, index) => {
    ip(`-n ${bridge} link add port${index} up master switch type veth peer name eth0 netns ${name}`);
    [`address add ${address}/24 dev eth0`, 'link set eth0 up', 'link set lo up'].forEach((line) =>
      ip(`-n ${name} ${line}`),
    );
  });
  return hosts;
}

/** Replaces the rule that a host applies to arriving packets. */
function filter({ name }, rule = '') {
  const input = `flush ruleset\ntable ip test { chain input { type filter hook input priority 0; ${rule}\n}\n}\n`;
  execFileSync('ip', ['netns', 'exec', name, 'nft', '-f', '-'], { input });
}

it(
  'finishes on three hosts with TLS through packet loss, two partitions and a lost host',
  { timeout: 400_000 },
  async () => {
    const hosts = network(3);
    const tls = certificateFor(...hosts.map(({ address }) => address));
    const env = { HEMOGRID_TOKEN: 'cluster secret', HEMOGRID_READ_TOKEN: 'reader secret' };
    const on = (host, ...parameters) =>
      new Command([...parameters, ...tls], { env, cwd: host.folder, prefix: ['ip', 'netns', 'exec', host.name] });
    const scenario = scenarioFile({ ...SMALL, time: { end: '100 s' }, checkpoint: { every: '10 steps' } });
    const run = on(
      hosts[0],
      'coordinator',
      scenario,
      '--nodes',
      3,
      '--listen',
      '0.0.0.0:7400',
      '--out',
      'run',
      '--heartbeat-timeout',
      4,
    );
    const nodes = hosts.map((host) => on(host, 'node', '--join', 'wss://10.77.0.1:7400', '--threads', 1));
    const log = () => readFileSync(join(hosts[0].folder, 'run', 'run.log'), 'utf8');
    const after = async (change: () => unknown, pattern: RegExp) => {
      const seen = log().length;
      change();
      await until(() => pattern.test(log().slice(seen)), 90).catch(() =>
        expect.fail(`No ${pattern} in:\n${log().replace(/.*Checkpoint.*\n/g, '')}`),
      );
    };
    await run.says(/Running from step 0 on 3 nodes/);

    const script = `for (const [path, token] of [['/healthz'], ['/metrics'], ['/metrics', 'reader secret']])
    console.log((await fetch('https://10.77.0.1:7400' + path, { headers: token ? { authorization: 'Bearer ' + token } : {} })).status)`;
    const reader = ['netns', 'exec', hosts[1].name, process.execPath, '--input-type=module', '-e', script];
    expect(
      execFileSync('ip', reader, { env: { PATH: process.env.PATH, NODE_EXTRA_CA_CERTS: tls[1] }, encoding: 'utf8' }),
    ).toBe('200\n401\n200\n');

    await after(
      () => hosts.forEach((host) => filter(host, 'numgen random mod 100 < 1 counter drop')),
      /(Checkpoint[^]*){6}/,
    );
    expect(ip(`netns exec ${hosts[1].name} nft list ruleset`)).toMatch(/packets [1-9]/);
    hosts.forEach((host) => filter(host));
    await after(() => filter(hosts[2], 'ip saddr 10.77.0.2 drop'), /link between two of them is broken/);
    await after(() => filter(hosts[2]), /Running from[^]*Checkpoint/);
    await after(() => filter(hosts[2], 'drop'), /has not answered[^]*on 2 nodes[^]*Checkpoint/);
    await after(() => filter(hosts[2]), /on 3 nodes[^]*Checkpoint/);
    const loseHost = () => {
      ip(`-n ${hosts[1].name} link set eth0 down`);
      nodes[1].child.kill('SIGKILL');
      rmSync(hosts[1].folder, { recursive: true });
    };
    await after(loseHost, /was lost[^]*on 2 nodes[^]*Checkpoint/);

    run.child.kill('SIGTERM');
    await run.exited;
    const end = `time.end=${summaryOf(join(hosts[0].folder, 'run')).time_s + 1e-3} s`;
    const last = on(hosts[0], 'resume', 'run', '--remote', '--nodes', 2, '--listen', '0.0.0.0:7400', '--set', end);
    [hosts[0], hosts[2]].forEach((host) => on(host, 'node', '--join', 'wss://10.77.0.1:7400', '--threads', 1));
    expect((await last.exited).status).toBe(0);
    expect(summaryOf(join(hosts[0].folder, 'run'))).toMatchObject({
      status: 'completed',
      stateHash: (await completeRun(scenario, '--set', end, '--set', 'checkpoint={}')).summary.stateHash,
    });
  },
);

it('turns away a coordinator whose certificate it does not trust', async () => {
  const run = new Command([
    'coordinator',
    scenarioFile(SMALL),
    '--nodes',
    1,
    '--out',
    temporaryFolder(),
    ...certificateFor('127.0.0.1'),
  ]);
  const node = new Command(['node', '--join', `wss://${await run.address()}`, ...certificateFor('127.0.0.1')]);
  expect(await node.exited).toMatchObject({ status: 1, stderr: expect.stringContaining('Check --tls-ca') });
});
