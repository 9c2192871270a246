// npm run validate [name …]: runs studies, and rewrites their sections and plots in docs/validation.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { svgPlot } from '../../dist/src/output/svg-plot.js';
import * as blood from './blood-studies.js';
import * as cells from './cell-studies.js';
import * as fluid from './fluid-studies.js';

const STUDIES = { ...fluid.studies, ...cells.studies, ...blood.studies };
const PAGE = fileURLToPath(new URL('../../docs/validation.md', import.meta.url));

function verdictOf({ passes }) {
  return passes === undefined ? 'reported' : passes ? 'passes' : '**fails**';
}

function sectionOf(name, { title, setup, checks, plot }) {
  const rows = checks.map((entry) => `| ${entry.what} | ${entry.expected} | ${entry.measured} | ${verdictOf(entry)} |`);
  const table = ['| Check | Expected | Measured | Result |', '|---|---|---|---|', ...rows].join('\n');
  const picture = plot ? [`![${title}: ${plot.yLabel} against ${plot.xLabel}](validation/${name}.svg)`] : [];
  return [`### ${title}`, `${setup} Run it with \`npm run validate ${name}\`.`, table, ...picture].join('\n\n');
}

/** Text outside a study's two markers, such as the reason for a failure, stays as it is. */
async function publish(name, result) {
  const [start, end] = [`<!-- ${name} -->`, `<!-- end of ${name} -->`];
  const page = readFileSync(PAGE, 'utf8');
  const [before, after] = page.includes(start) ? [page.split(start)[0], page.split(end)[1]] : [`${page}\n`, '\n'];
  const text = `${before}${start}\n\n${sectionOf(name, result)}\n\n${end}${after}`;
  writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  if (result.plot) {
    writeFileSync(
      new URL(`../../docs/validation/${name}.svg`, import.meta.url),
      svgPlot({ title: result.title, ...result.plot }),
    );
  }
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STUDIES);
const unknown = names.find((name) => !Object.hasOwn(STUDIES, name));
if (unknown) {
  console.error(`There is no study "${unknown}". Choose from ${Object.keys(STUDIES).join(', ')}.`);
  process.exit(2);
}
for (const name of names) {
  const started = performance.now();
  const result = await STUDIES[name]().catch((error) => ({
    title: name,
    setup: 'The study did not finish.',
    checks: [{ what: 'The run', expected: 'finishes', measured: error.message, passes: false }],
  }));
  console.log(`${name} (${Math.round((performance.now() - started) / 1000)} s)`);
  result.checks.forEach((entry) =>
    console.log(`  ${verdictOf(entry)}: ${entry.what}: ${entry.measured} (expected ${entry.expected})`),
  );
  await publish(name, result);
  process.exitCode ||= Number(result.checks.some(({ passes }) => passes === false));
}
