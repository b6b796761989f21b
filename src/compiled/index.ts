export type { Diagnostic, DiagnosticCode } from '../errors/diagnostic.js';
export { ConfigError, type ErrorCode, WirefileError } from '../errors/wirefile-error.js';
export { lazy } from '../modules/registered-targets.js';
export type { Container, Scope, Values } from '../runtime/api.js';
export { type CompiledConfig, loadCompiled, loadCompiledSync } from './load-compiled.js';
export type { ContainerEvent } from '../runtime/state/events.js';
export type { RuntimeOptions } from '../runtime/options.js';
export { disposeOnSignal } from '../runtime/signals.js';
