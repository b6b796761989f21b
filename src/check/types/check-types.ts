import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import { displayPath } from '../../errors/diagnostic.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { LoadedConfig } from '../../load-config.js';
import { isScalar } from '../../plan/value.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import { type CheckedCall, CHECK_PRELUDE, CheckSource, type CheckedValue } from './check-source.js';
import { type Complaint, findCompiler, parseComplaints, runCompiler } from './compiler.js';
import { explain } from './explain-finding.js';
import { findModules, type ModuleSettings } from '../../emit/types/find-modules.js';
import { ImportList } from '../../emit/types/import-list.js';
import { findProject, settingsFor } from './project-settings.js';
import { readComplaint } from './read-complaint.js';
import { withScratchFiles } from './scratch-files.js';
import { operatorsFor } from '../../emit/types/type-operators.js';
import { warnOfLeftOut } from './left-out.js';
import { CheckWriter } from './write-checks.js';

export interface TypeCheckSettings extends ModuleSettings {
  /** Whether the service's class takes its arguments from Inversify's decorators. */
  wiresItself: (node: ServiceNode) => boolean;
}

// tsc checks no types while a file or a setting is broken. An error that must appear tells that from success.
const CANARY = "export const canary: number = '';";
const NO_OVERLOAD = 2769;
const WRONG_ARGUMENT = 2345;
const UNTYPED_MODULE = 7016;
const MOST_LINES_SHOWN = 10;

/**
 * Checks configs against the types of their targets, and adds each mismatch to its config's report.
 * They are the environments of one config, loaded without `readsOutside`, and share one run of the compiler.
 */
export async function checkTypes(
  configs: readonly LoadedConfig[],
  settings: TypeCheckSettings,
): Promise<void> {
  const dir = configs[0]?.plan.base;
  if (dir === undefined) return;
  const source = new CheckSource();
  const imports = new ImportList();
  const targetFiles = new Set<string>();
  source.add(CANARY);
  for (const loaded of configs) {
    const modules = findModules(loaded, dir, { ...settings, isForCheck: true });
    for (const exported of [...modules.targets.values(), ...modules.envSchemas])
      if (exported?.module.file) targetFiles.add(exported.module.file);
    new CheckWriter(loaded, modules, source, imports, settings.wiresItself).write();
  }
  const code = [...source.lines, ...CHECK_PRELUDE, ...imports.lines()].join('\n');
  const complaints = await compile([code, ...operatorsFor(code)].join('\n'), dir, targetFiles);
  warnOfLeftOut(
    complaints.flatMap(
      ({ line, code: number }) => (number === WRONG_ARGUMENT && source.leftOut.get(line)) || [],
    ),
  );

  // What a call that fits no overload gives is TypeScript's guess, so nothing else is blamed for it.
  const guessed = new Set<ServiceNode | undefined>();
  for (const { line, code: number } of complaints) {
    const subject = source.subjects[line - 1];
    if (number === NO_OVERLOAD && subject?.call?.isHook === false && !subject.repeat)
      guessed.add(subject.node);
  }
  const wrongCalls = new Set<CheckedCall | undefined>();
  const blamed = new Set<string>();
  for (const { line, code: number, reasons } of complaints) {
    const subject = source.subjects[line - 1];
    if (!subject || number === UNTYPED_MODULE || guessed.has(serviceBehind(subject))) continue;
    const finding = readComplaint(reasons);
    const isOverloaded = number === NO_OVERLOAD;
    if (subject.repeat && (isOverloaded || !wrongCalls.has(subject.call))) continue;
    if (finding.kind === 'count' && subject.call?.isHook === false && settings.wiresItself(subject.node))
      continue;
    if (!isOverloaded) wrongCalls.add(subject.call);
    const { at, message, hint } = explain(finding, isOverloaded, subject);
    const key = JSON.stringify([configs.indexOf(subject.loaded), subject.node.id, at, subject.label]);
    if (!blamed.has(key)) subject.loaded.report.error('type-mismatch', at, message, hint);
    blamed.add(key);
  }
}

/** The service whose instance a subject is about, unless it is about making that instance. */
function serviceBehind({ node, value, call, role }: CheckedValue): ServiceNode | undefined {
  const isReference = !isScalar(value) && !Array.isArray(value) && value.kind === 'dependency';
  if (isReference) return node.injected[value.index]?.to;
  return call?.isHook === false || role === 'type' ? undefined : node;
}

/** The compiler's complaints about `code`, as a module in `dir`. Those about other files are the build's business. */
async function compile(code: string, dir: string, targetFiles: ReadonlySet<string>): Promise<Complaint[]> {
  const compiler = findCompiler(dir);
  const project = await findProject(compiler, dir, targetFiles);
  // The files lie in the project, because packages, "imports" and "types" are all found from where a file is.
  const name = `.wirefile-check-${randomUUID()}`;
  const source = join(dir, `${name}.ts`);
  const tsconfig = join(project.tsconfig === undefined ? dir : dirname(project.tsconfig), `${name}.json`);
  const files = new Map([
    [source, code],
    [tsconfig, settingsFor(project, source)],
  ]);
  const { output } = await withScratchFiles(files, (signal) => runCompiler(compiler, tsconfig, [], signal));
  const complaints = parseComplaints(output, dirname(tsconfig)).filter(({ file }) => file === source);
  if (complaints.some(({ line }) => line === 1)) return complaints;

  const settings = project.tsconfig === undefined ? 'its default settings' : displayPath(project.tsconfig);
  const said = output
    .replace(new RegExp(`^${name}\\.json\\(.*?\\): `, 'gm'), '')
    .trim()
    .split('\n')
    .slice(0, MOST_LINES_SHOWN);
  const message = `TypeScript stopped before it checked any types, with ${settings}. Mend what it reports:`;
  throw new WirefileError('bad-value', [message, ...said].join('\n  '));
}
