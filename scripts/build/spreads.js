import ts from 'typescript';

/**
 * Node 20 gives each result of `{ ...a, more }` a hidden class of its own, and so every later read of such an
 * object misses its inline cache. With `...null` in front, which adds nothing, equal objects share a class.
 */
export function withStableSpreads(script) {
  const starts = [];
  const visit = (node) => {
    if (ts.isObjectLiteralExpression(node) && node.properties.length > 1) {
      const [first] = node.properties;
      if (ts.isSpreadAssignment(first)) starts.push(first.pos);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('chunk.js', script, ts.ScriptTarget.Latest));
  return [0, ...starts].map((start, index) => script.slice(start, starts[index])).join('...null,');
}
