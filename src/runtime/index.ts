export type { Diagnostic, DiagnosticCode } from '../errors/diagnostic.js';
export { ConfigError, type ErrorCode, WirefileError } from '../errors/wirefile-error.js';
export { lazy } from '../modules/registered-targets.js';
export type { Container, Scope, Values } from './api.js';
export { type CompiledConfig, loadCompiled } from './compiled.js';
export type { ContainerEvent } from './events.js';
export type { RuntimeOptions } from './options.js';
