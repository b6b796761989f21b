import { sep } from 'node:path';
import { relativeSpecifier } from '../data/file-paths.js';
import type { Type } from './follow/type.js';
import type { SourceReader } from './source-reader.js';

/** How a config in `dir` names a type, as in `./src/db.js#Db` or `knex#Knex`. A type that is not exported has no such name. */
export function writeType(type: Type, dir: string, source: SourceReader): string | undefined {
  if (type.kind !== 'named' || type.returned) return undefined;
  if (!type.declared) return type.id;
  const { file } = type.declared.scope;
  const specifier = file.includes(`${sep}node_modules${sep}`)
    ? source.files.packageOf(file)?.name
    : relativeSpecifier(dir, file).replace(/(\.d)?\.([cm]?)tsx?$/, '.$2js');
  if (specifier === undefined) return undefined;
  return [`${specifier}#${type.name}`, `${specifier}#default`].find((text) => {
    const found = source.typeOf(text, dir);
    return found.kind === 'named' && found.id === type.id;
  });
}
