/**
 * An application's bundler that writes an ES module leaves CommonJS with no way to `require` a built-in.
 * `node:module` is left alone: test runners have their own, and only code that imports targets by path uses it.
 */
export const builtIns = {
  name: 'built-ins',
  renderChunk: (code) =>
    code.replace(/\brequire\(("node:(?!module")[\w/]+")\)/g, 'process.getBuiltinModule($1)'),
};
