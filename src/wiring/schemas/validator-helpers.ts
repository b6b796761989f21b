import equal from 'ajv/dist/runtime/equal.js';
import ucs2length from 'ajv/dist/runtime/ucs2length.js';
import { FORMATS } from './formats.js';

// These are CommonJS. Node gives `module.exports` as their default export, and some bundlers its `default`.
const unwrap = (exports: object): unknown => ('default' in exports ? exports.default : exports);

/**
 * What ajv's generated validators call. Compiled modules get it from here, because ajv is this package's
 * dependency and not the application's. The names are part of the compiled format.
 */
export const VALIDATOR_HELPERS = {
  equal: unwrap(equal),
  ucs2length: unwrap(ucs2length),
  formats: FORMATS,
};
