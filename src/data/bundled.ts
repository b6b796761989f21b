/**
 * Whether an application's bundler has taken in this copy of the library. The build makes this file CommonJS, and
 * every runtime and test runner gives such a module its file's name. Of the bundlers, only Bun's does.
 */
export const IS_BUNDLED = typeof (module as { filename?: unknown }).filename !== 'string';

export const COMPILE_HINT =
  'A bundler cannot follow a config: run "wirefile compile", and import createContainer from its output.';
