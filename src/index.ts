export { createContainer, createContainerSync, loadPlan, type Source } from './create-container.js';
export type { Diagnostic, DiagnosticCode } from './errors/diagnostic.js';
export { ConfigError, type ErrorCode, WirefileError } from './errors/wirefile-error.js';
export { lazy } from './modules/registered-targets.js';
export type { Plan } from './plan/plan.js';
export type { Container, Scope, Values } from './runtime/api.js';
export type { ContainerEvent } from './runtime/state/events.js';
export type { Options } from './runtime/options.js';
export { disposeOnSignal } from './runtime/signals.js';
