export { createContainer, createContainerSync, loadPlan, type Source } from './create-container.js';
export type { Diagnostic, DiagnosticCode } from './errors/diagnostic.js';
export { ConfigError, type ErrorCode, WirefileError } from './errors/wirefile-error.js';
export { lazy } from './targets/registered-targets.js';
export type { Plan } from './plan/plan.js';
export type { Container, Scope, Values } from './container/api.js';
export type { ContainerEvent } from './container/state/events.js';
export type { Options } from './container/options.js';
export { disposeOnSignal } from './container/signals.js';
