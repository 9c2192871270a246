import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const MATERIALS = [
  'fluid',
  'coupling',
  'contact',
  'membrane',
  'walls',
  'packing',
  'structure',
  'embedded',
  'continuum',
  'mixture',
].map((name) => `src/${name}`);
/** From the bottom up. A folder may import its own layer and those below it. */
const LAYERS = [
  ['src/kernels', 'src/threads', 'src/comm'],
  ['src/grid', 'src/numerics'],
  MATERIALS,
  ['src/scenario'],
  ['src/models'],
  ['src/protocol', 'src/output', 'src/metrics', 'src/checkpoint', 'src/scaling', 'src/page-data'],
  ['coordinator', 'node'],
  ['src/cli'],
];
const PHYSICS = ['src/grid', 'src/numerics', ...MATERIALS, 'src/models/*'];
const MACHINERY = [
  'ws',
  'prom-client',
  'node:fs',
  'node:fs/*',
  'node:net',
  'node:http',
  '**/sockets.js',
  '**/*-transport.js',
];

function importRules(folder, layer) {
  const above = LAYERS.slice(layer + 1).flatMap((folders) => folders.map((name) => name.split('/').pop()));
  // Models name their phases and tables; those two files hold only names and a timer.
  const patterns = [
    { regex: `^\\.\\./(.*/)?(${above.join('|')})/(?!(phases|names)\\.js)`, message: 'Imports point down the layers.' },
  ];
  const forPhysics = [...patterns, { group: MACHINERY, message: 'Physics never sees a socket, a file or a metric.' }];
  const config = (name, list) => ({
    files: [`${name}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: list }] },
  });
  const inner = PHYSICS.filter((name) => name.startsWith(folder));
  return [config(folder, patterns), ...inner.map((name) => config(name, forPhysics))];
}

export default defineConfig(
  { ignores: ['dist', 'runs', 'src/kernels/generated'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: 'error', eqeqeq: 'error' } },
  {
    files: ['{src,coordinator,node,page}/**/*.ts'],
    ignores: ['src/kernels/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  // A schema's type is inferred from the schema, and the settings' type from that.
  { files: ['src/**/*schema.ts'], rules: { '@typescript-eslint/explicit-function-return-type': 'off' } },
  LAYERS.slice(0, -1).flatMap((folders, layer) => folders.flatMap((folder) => importRules(folder, layer))),
  // AssemblyScript's == never converts. The kernels import only each other, from folders named like the layers above.
  { files: ['src/kernels/assembly/**'], rules: { eqeqeq: 'off', 'no-restricted-imports': 'off' } },
);
