import { builtinModules } from 'node:module';

const BUILT_IN = new RegExp(`(?<![\\w.])require\\("(?:node:)?(${builtinModules.join('|')})"\\)`, 'g');

/**
 * An application's bundler that writes an ES module leaves CommonJS with no way to `require` a built-in.
 * Outside a bundle `node:module` is still required, because Jest has its own.
 */
export const builtIns = {
  name: 'built-ins',
  renderChunk: (code) =>
    code.replace(BUILT_IN, (required, name) => {
      const direct = `process.getBuiltinModule("node:${name}")`;
      return name === 'module' ? `(module.filename ? ${required} : ${direct})` : direct;
    }),
};
