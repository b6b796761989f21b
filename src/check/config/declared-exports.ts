import { createRequire } from 'node:module';
import { dirname, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { formatPlace } from '../../errors/diagnostic.js';
import { nearest } from '../../errors/suggest.js';
import type { LoadedConfig } from '../../load-config.js';
import { MissingExport, type Namespace, pickExport } from '../../targets/load/pick-export.js';
import { parseTarget } from '../../targets/parse-target.js';
import type { ModuleTarget } from '../../targets/target.js';
import { isDeclarationFile } from '../../source/follow/scope.js';
import type { SourceReader } from '../../source/source-reader.js';
import { staticsOf } from '../../source/exported-names.js';

/** Reports, in the words of `wirefile check`, the targets whose modules lack what they name. */
export function checkDeclaredExports({ plan, wiring, report, source }: LoadedConfig): void {
  let reported: Set<string> | undefined;
  const written = wiring.nodes.flatMap(({ definition: { implementation, isScanned } }) =>
    implementation.kind === 'target' && !isScanned ? implementation : [],
  );
  for (const { target, at = {} } of [...(plan.envSchemas ?? []), ...written]) {
    const missing = target?.kind === 'module' && findMissing(target, at.file, source());
    if (!missing) continue;
    reported ??= new Set(report.diagnostics.filter(({ code }) => code === 'unknown-target').map(formatPlace));
    if (!reported.has(formatPlace(at))) report.error('unknown-target', at, missing.problem, missing.hint);
  }
}

function findMissing(
  target: ModuleTarget,
  config: string | undefined,
  source: SourceReader,
): MissingExport | undefined {
  const { url, member } = target;
  const namespace = url.startsWith('node:')
    ? builtIn(url)
    : outline(target, dirname(config ?? fileURLToPath(url)), source);
  try {
    if (namespace) pickExport(namespace, member);
    return undefined;
  } catch (error) {
    if (error instanceof MissingExport) return error;
    throw error;
  }
}

function builtIn(name: string): Namespace {
  const exports = createRequire(import.meta.url)(name) as object;
  return { ...exports, default: exports };
}

/**
 * A stand-in for the module, with its names and no values, if source shows that the target is wrong. Where running
 * it might show more names, only a near spelling is taken for that.
 */
function outline({ text, member }: ModuleTarget, dir: string, source: SourceReader): Namespace | undefined {
  const { specifier } = parseTarget(text);
  const [name, inner, ...rest] = member;
  const { scope } = source.files.resolve(specifier, dir);
  if (!scope || scope.problem || (inner === undefined && source.find(text, dir, 'value').kind === 'declared'))
    return undefined;
  const { exports, isComplete } = source.exportsOf(specifier, dir);
  const names = exports.flatMap((one) => (one.kind === 'interface' || one.kind === 'alias' ? [] : one.name));
  if (name !== undefined && names.includes(name)) {
    const statics = staticsOf(source, `${specifier}#${name}`, dir);
    const isMisspelt =
      inner !== undefined && !statics.includes(inner) && nearest(inner, statics) !== undefined;
    return isMisspelt && rest.length === 0 ? { [name]: withKeys(statics) } : undefined;
  }
  const isOwnSource = !isDeclarationFile(scope.file) && !scope.file.includes(`${sep}node_modules${sep}`);
  // A default export may hold any name.
  const hasAllNames =
    isComplete &&
    isOwnSource &&
    (!names.includes('default') || source.calleeOf(specifier, dir)?.kind === 'class');
  if (source.calleeOf(text, dir)) return undefined;
  return hasAllNames || (name !== undefined && nearest(name, names) !== undefined)
    ? withKeys(names)
    : undefined;
}

function withKeys(names: readonly string[]): Namespace {
  return Object.fromEntries(names.map((name) => [name, true]));
}
