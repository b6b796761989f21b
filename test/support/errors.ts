import { expect } from 'vitest';
import { ConfigError, createContainer } from 'wirefile';
import { project } from './project.js';

/** What `action` throws or rejects with. The test fails if it does neither. */
export async function failureOf(action) {
  try {
    await (typeof action === 'function' ? action() : action);
  } catch (error) {
    return error;
  }
  expect.unreachable('It should have failed');
}

/** The diagnostics that `createContainer` rejects with. */
export async function diagnosticsOf(source, options = {}) {
  const error = await failureOf(createContainer(source, { envVars: {}, ...options }));
  if (!(error instanceof ConfigError)) throw error;
  return error.diagnostics;
}

/** The diagnostics of a services.yaml with this text. */
export function diagnose(yaml, options = {}) {
  return diagnosticsOf(project({ 'services.yaml': yaml }).config, options);
}

/** The container of a services.yaml with this text. */
export function containerOf(yaml, options = {}) {
  return createContainer(project({ 'services.yaml': yaml }).config, { envVars: {}, ...options });
}
