// Two rewrites of the kernels' text on its way to the compiler. Neither changes what the code computes.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

function hasOwnContinue(node) {
  return (
    ts.isContinueStatement(node) || (!ts.isIterationStatement(node, false) && ts.forEachChild(node, hasOwnContinue))
  );
}

/**
 * Turns `for` loops into guarded `do … while` loops. V8 moves an invariant out of a loop only if it is computed before
 * every exit, so with the test at the top it would redo all the address arithmetic on each pass.
 */
function rotateLoops(node) {
  if (ts.isForStatement(node) && node.condition && !hasOwnContinue(node.statement)) {
    const [start, test, next] = [node.initializer, node.condition, node.incrementor].map(
      (part) => part?.getText() ?? '',
    );
    return `{ ${start}; if (${test}) do { ${rotateLoops(node.statement)} ${next}; } while (${test}); }`;
  }
  const { text } = node.getSourceFile();
  let result = '';
  let position = ts.isSourceFile(node) ? 0 : node.getStart();
  ts.forEachChild(node, (child) => {
    result += text.slice(position, child.getStart()) + rotateLoops(child);
    position = child.getEnd();
  });
  return result + text.slice(position, node.getEnd());
}

export function readForCompiler(name, folder) {
  const path = resolve(folder, name);
  if (!existsSync(path)) {
    return null;
  }
  const file = ts.createSourceFile(name, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  // TypeScript allows no decorator on a function, so the source asks for inlining in a comment.
  return rotateLoops(file).replaceAll('// @inline', '@inline');
}
