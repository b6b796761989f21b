export type { Diagnostic, DiagnosticCode } from '../../errors/diagnostic.js';
export { ConfigError, type ErrorCode, WirefileError } from '../../errors/wirefile-error.js';
export { lazy } from '../../targets/registered-targets.js';
export type { Container, Health, Scope, Values } from '../../container/api.js';
export { type CompiledConfig, loadCompiled, loadCompiledSync } from './load-compiled.js';
export type { ContainerState } from '../../container/lifecycle/lifecycle.js';
export type { ContainerEvent } from '../../container/state/events.js';
export type { RuntimeOptions } from '../../container/options.js';
export { disposeOnSignal } from '../../container/signals.js';
