import type { ValidateFunction } from 'ajv';

/** schemas/wirefile.schema.json, which scripts/build.js compiles with ajv. */
export declare const validate: ValidateFunction;
