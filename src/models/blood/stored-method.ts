// A run goes on with the method that it began with, whatever the defaults have become.
import { isMapping } from '../../scenario/problems.js';

type Content = Record<string, unknown>;

/** What is no mapping is left for the schema to refuse. */
function withDefaults(given: unknown, defaults: Content): unknown {
  return isMapping(given) ? { ...defaults, ...given } : given;
}

export function inheritMethod(content: Content, stored: Content): Content {
  const { coupling = {} } = content;
  // A run stores every default, so one without this key began before there was a correction.
  const { correction = 'none' } = isMapping(stored.coupling) ? stored.coupling : {};
  const inherited: Content = { ...content, coupling: withDefaults(coupling, { correction }) };
  for (const name of ['vessel', 'endothelium']) {
    const wall = stored[name];
    if (name in content && isMapping(wall) && wall.stiffness !== undefined) {
      inherited[name] = withDefaults(content[name], { stiffness: wall.stiffness, damping: wall.damping });
    }
  }
  return inherited;
}
