export type { Container } from './api.js';
export type { RuntimeOptions } from './options.js';
