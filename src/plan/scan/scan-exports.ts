import { child, keyPlaceOf, placeOf, scalarOf, textOf } from '../../config/tree.js';
import { camelCase, compareText, isMadeUp, lowerFirst, pascalCase } from '../../discover/find-names.js';
import { type ModuleFile, stemOf } from '../../discover/list-files.js';
import type { Report } from '../../errors/report.js';
import { isDottedName } from '../../targets/names.js';
import { MODULE_EXTENSION } from '../../targets/paths.js';
import { unknownPartOf, isSame, type NamedType, type Type } from '../../source/follow/type.js';
import { mayImplement, hiddenTypesOf } from '../../source/follow/hidden-types.js';
import { areCopies, describeCopies } from '../../source/copies.js';
import { type ExportedTarget, exportedTargets } from '../../source/exported-targets.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { AutoloadEntry, AutoloadedExport } from '../autoload/find.js';

/** Reads the files of an entry that has `scan`, and takes every exported class that is not abstract, or every function. */
export function scanExports(
  entry: AutoloadEntry,
  files: readonly ModuleFile[],
  source: SourceReader,
  report: Report,
): AutoloadedExport[] {
  if (!checkKeys(entry, report)) return [];
  const kind = (textOf(child(entry.tree, 'kind')) ?? 'class') === 'class' ? 'class' : 'function';
  const base = baseOf(entry, source, report);
  if (base === null) return [];
  if (kind === 'class') for (const { path } of files) source.scannedFiles.add(path);
  const isWanted = ({ result }: ExportedTarget): boolean => {
    if (!base) return true;
    if (result && descendsFrom(result, kind, base, source)) return true;
    if (result?.kind !== 'named') return false;
    reportUncertainty(result, base, entry, source, report);
    warnOfOtherCopy(result, base, entry, source, report);
    return false;
  };
  const finds = inPathOrder(files).flatMap((file) =>
    exportedTargets(file.path, kind, source)
      .filter((found) => isDottedName(found.exported) && found.mark?.load !== false && isWanted(found))
      .map((found) => ({ found, file })),
  );
  const orderOf = ({ mark }: ExportedTarget): number => mark?.order ?? Number.MAX_VALUE;
  return finds
    .sort((a, b) => orderOf(a.found) - orderOf(b.found))
    .map(({ found: { exported, name, identity }, file }) => {
      const own = (
        exported !== 'default' ? exported : isMadeUp(name) ? pascalCase(stemOf(file.path)) : name
      ).normalize();
      const [made, usual] = [lowerFirst(own), camelCase(own)];
      const ending = made === usual ? undefined : { made, usual };
      return { entry, file, exported, identity, id: (entry.prefix + made).normalize(), ending };
    });
}

/** A class whose declaration may hide that it implements `base` must not just be left out. */
function reportUncertainty(
  instance: NamedType,
  base: NamedType,
  { at }: AutoloadEntry,
  { shapes }: SourceReader,
  report: Report,
): void {
  const hidden = instance.id === base.id ? undefined : hiddenTypesOf(instance, shapes);
  if (!hidden || !mayImplement(hidden, base, shapes)) return;
  const message = `Source does not show whether ${instance.name} is a ${base.name}: ${hidden.why}`;
  report.error('ambiguous', at, message, 'Have its declaration say so, or add its file to "excludes".');
}

/** A class that extends another copy of `base` would drop out of the entry's tags without a sign. */
function warnOfOtherCopy(
  result: NamedType,
  base: NamedType,
  { at }: AutoloadEntry,
  source: SourceReader,
  report: Report,
): void {
  for (const { type } of source.shapes.ancestorsOf(result)) {
    if (
      type.kind !== 'named' ||
      type.name !== base.name ||
      type.id === base.id ||
      !areCopies(type, base, source)
    )
      continue;
    const [theirs, ours] = describeCopies(type, base, source);
    const message = `"subclassOf" leaves out ${result.name}: its ${base.name} comes from ${theirs}, and not from ${ours}`;
    report.warn('ambiguous', at, message, 'Make both import the same copy, or add its file to "excludes".');
  }
}

/** Sorts by path without the extension, so that the source and its build are in the same order. */
function inPathOrder(files: readonly ModuleFile[]): ModuleFile[] {
  return files
    .map((file) => ({ file, key: file.path.replace(MODULE_EXTENSION, '').replaceAll('\\', '/') }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ file }) => file);
}

function checkKeys({ tree, path }: AutoloadEntry, report: Report): boolean {
  const strict = child(tree, 'strict');
  if (!strict || scalarOf(strict) !== true) return true;
  const message = '"scan" takes every exported class, so "strict" does not apply';
  report.error('schema', keyPlaceOf(strict, `${path}.strict`), message, 'Remove one of the two.');
  return false;
}

/** What `subclassOf` names, or `null` if that is a mistake. */
function baseOf(
  { tree, path }: AutoloadEntry,
  source: SourceReader,
  report: Report,
): NamedType | undefined | null {
  const written = child(tree, 'subclassOf');
  if (!written) return undefined;
  const type = source.typeOf(textOf(written) ?? '', written.at.origin.dir);
  if (type.kind === 'named') return type;
  const message = `"subclassOf" names no class or interface${type.kind === 'unknown' ? `: ${type.why}` : ''}`;
  report.error(
    'unknown-target',
    placeOf(written.at, `${path}.subclassOf`),
    message,
    'Name one, as in ./guard.js#Guard.',
  );
  return null;
}

/**
 * A class that may descend from `base` is taken too, so that it cannot vanish. A factory may also return `base` itself.
 * A generic base stands for all its type arguments.
 */
function descendsFrom(
  result: Type,
  kind: 'class' | 'function',
  base: NamedType,
  source: SourceReader,
): boolean {
  const isGeneric = unknownPartOf(base) !== undefined || !base.text.includes('<');
  return source.shapes
    .ancestorsOf(result)
    .slice(kind === 'class' ? 1 : 0)
    .some(({ type }) => {
      if (type.kind === 'unknown') return type.name === base.name;
      return type.kind === 'named' && type.id === base.id && (isGeneric || isSame(base, type) !== false);
    });
}
