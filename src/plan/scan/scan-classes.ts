import { child, keyPlaceOf, placeOf, scalarOf, textOf } from '../../config/tree.js';
import { compareText, isMadeUp, lowerFirst, pascalCase } from '../../discover/find-names.js';
import { type ModuleFile, stemOf } from '../../discover/list-files.js';
import type { Report } from '../../errors/report.js';
import { isDottedName } from '../../targets/names.js';
import { MODULE_EXTENSION } from '../../targets/paths.js';
import { unknownPartOf, isSame, type NamedType } from '../../source/follow/type.js';
import { mayImplement, hiddenTypesOf } from '../../source/follow/hidden-types.js';
import type { ExportedClass, SourceReader } from '../../source/source-reader.js';
import type { AutoloadEntry, AutoloadedExport } from '../autoload/find.js';

/** Reads the files of an entry that has `scan`, and takes every exported class that is not abstract. */
export function scanClasses(
  entry: AutoloadEntry,
  files: readonly ModuleFile[],
  source: SourceReader,
  report: Report,
): AutoloadedExport[] {
  if (!checkKeys(entry, report)) return [];
  const base = baseOf(entry, source, report);
  if (base === null) return [];
  const reportUncertainty = ({ instance }: ExportedClass, wanted: NamedType): void => {
    const hidden = instance.id === wanted.id ? undefined : hiddenTypesOf(instance, source.shapes);
    if (!hidden || !mayImplement(hidden, wanted, source.shapes)) return;
    const message = `Source does not show whether ${instance.name} is a ${wanted.name}: ${hidden.why}`;
    report.error(
      'ambiguous',
      entry.at,
      message,
      'Have its declaration say so, or add its file to "excludes".',
    );
  };
  const isWanted = (found: ExportedClass): boolean => {
    if (!base || descendsFrom(found, base, source)) return true;
    reportUncertainty(found, base);
    return false;
  };
  const finds = inPathOrder(files).flatMap((file) =>
    source
      .classesIn(file.path)
      .filter((found) => !found.isAbstract && isDottedName(found.exported) && found.mark?.load !== false)
      .filter(isWanted)
      .map((found) => ({ found, file })),
  );
  const orderOf = ({ mark }: ExportedClass): number => mark?.order ?? Number.MAX_VALUE;
  return finds
    .sort((a, b) => orderOf(a.found) - orderOf(b.found))
    .map(({ found: { exported, name, identity }, file }) => {
      const own = exported !== 'default' ? exported : isMadeUp(name) ? pascalCase(stemOf(file.path)) : name;
      return { entry, file, exported, identity, id: (entry.prefix + lowerFirst(own)).normalize() };
    });
}

/** Without their extensions, so that compiling them changes no order. */
function inPathOrder(files: readonly ModuleFile[]): ModuleFile[] {
  return files
    .map((file) => ({ file, key: file.path.replace(MODULE_EXTENSION, '').replaceAll('\\', '/') }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ file }) => file);
}

function checkKeys({ tree, path }: AutoloadEntry, report: Report): boolean {
  const isUnfit = {
    kind: (textOf(child(tree, 'kind')) ?? 'class') !== 'class',
    strict: scalarOf(child(tree, 'strict')) === true,
  };
  for (const key of ['kind', 'strict'] as const) {
    if (!isUnfit[key]) continue;
    const at = keyPlaceOf(child(tree, key) ?? tree, `${path}.${key}`);
    report.error(
      'schema',
      at,
      `"scan" takes every exported class, so "${key}" does not apply`,
      'Remove one of the two.',
    );
  }
  return !isUnfit.kind && !isUnfit.strict;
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

/** A class that only may is taken too: it must not just vanish. A generic base stands for all its arguments. */
function descendsFrom({ instance }: ExportedClass, base: NamedType, source: SourceReader): boolean {
  const isGeneric = unknownPartOf(base) !== undefined || !base.text.includes('<');
  return source.shapes
    .ancestorsOf(instance)
    .slice(1)
    .some(({ type }) => {
      if (type.kind === 'unknown') return type.name === base.name;
      return type.kind === 'named' && type.id === base.id && (isGeneric || isSame(base, type) !== false);
    });
}
