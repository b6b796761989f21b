import { expect, onTestFinished, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { containerOf, diagnose } from './errors.js';
import { project } from './project.js';

/** The one diagnostic of a services.yaml with this text. */
export async function onlyDiagnostic(yaml, options = {}) {
  const diagnostics = await diagnose(yaml, options);
  expect(diagnostics).toHaveLength(1);
  return diagnostics[0];
}

/** What a service gets when `written` is its `value`. `rest` is more of the file. */
export async function valueOf(written, options = {}, rest = '') {
  return (await containerOf(`services:\n  it:\n    value: ${written}\n${rest}`, options)).get('it');
}

/** The container of these files, one of which is services.yaml. */
export function containerOfFiles(files, options = {}) {
  return createContainer(project(files).config, { envVars: {}, ...options });
}

/** Collects the process warnings of this test. */
export function captureWarnings() {
  const warnings = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((text) => void warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

/** Targets that give back what they were called with. */
export const targets = { echo: (...args) => args, other: (...args) => ['other', ...args] };
