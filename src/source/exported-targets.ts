// What a scan can take from a file without importing it.
import { dirname } from 'node:path';
import { type Declared, identityOf } from './follow/names.js';
import { isDeclarationFile } from './follow/scope.js';
import { classOf } from './follow/shapes.js';
import type { Type } from './follow/type.js';
import type { SourceReader } from './source-reader.js';
import type { Declaration, Mark } from './summary/summary.js';

/** A class that is not abstract, or a function. */
export interface ExportedTarget {
  /** The name that it is declared with. */
  name: string;
  exported: string;
  identity: string;
  /** Its instance, or its declared return type. */
  result: Type | undefined;
  mark?: Mark;
}

/** The classes or the functions that a file defines and exports, each once, in source order. */
export function exportedTargets(
  file: string,
  kind: 'class' | 'function',
  source: SourceReader,
): ExportedTarget[] {
  const { scope } = source.files.resolve(file, dirname(file));
  const targets = new Map<Declaration, ExportedTarget>();
  for (const exported of scope?.exports.keys() ?? []) {
    const found = source.names.findExport({ scope }, [exported], 'value', true);
    if (found.kind !== 'declared' || found.scope !== scope || found.rest.length > 0) continue;
    const declaration = classOf(found) ?? found.declarations[0];
    if (!declaration || (declaration.kind === 'class') !== (kind === 'class')) continue;
    // One that is exported twice goes by its own name, or else by any name but "default".
    const earlier = targets.get(declaration);
    if (earlier && exported !== found.name && earlier.exported !== 'default') continue;
    const details = kind === 'class' ? describeClass(found, source) : describeFunction(found, source);
    if (details && existsAtRunTime(found, exported, source))
      targets.set(declaration, { exported, name: declaration.name, identity: identityOf(found), ...details });
  }
  return [...targets]
    .sort(([{ at: a }], [{ at: b }]) => a[0] - b[0] || a[1] - b[1])
    .map(([, target]) => target);
}

function describeClass(
  found: Declared,
  { callees }: SourceReader,
): Pick<ExportedTarget, 'result' | 'mark'> | undefined {
  const result = classOf(found)?.isAbstract ? undefined : callees.instanceOf(found);
  return result && { result, mark: classOf(callees.decorated(found))?.mark };
}

function describeFunction(
  found: Declared,
  source: SourceReader,
): Pick<ExportedTarget, 'result' | 'mark'> | undefined {
  const callee = source.callees.of(found);
  if (callee?.kind !== 'function') return undefined;
  // A `.d.ts` does not show a mark.
  const written = source.callees.written(found);
  const [declaration] = written?.kind === 'declared' ? written.declarations : [];
  return {
    result: source.resultOf(callee),
    mark: declaration?.kind === 'value' ? declaration.mark : undefined,
  };
}

/** It is not merely declared, or exported only as a type. */
function existsAtRunTime(found: Declared, exported: string, { files }: SourceReader): boolean {
  const { scope, name } = found;
  if (scope.body.typeExports?.includes(exported)) return false;
  if (!isDeclarationFile(scope.file)) return !classOf(found)?.isAmbient;
  const compiled = files.hasPlainClass(scope, name) ? undefined : files.compiled(scope);
  const { problem, isCommonJs, stars } = compiled?.body ?? {};
  return !compiled || (problem ?? isCommonJs ?? stars) !== undefined || compiled.exports.has(exported);
}
