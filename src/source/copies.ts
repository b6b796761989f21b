// One type can be installed twice, or be built into two files. Its copies look alike, and do not match.
import { isBuiltin } from 'node:module';
import { displayPath } from '../errors/diagnostic.js';
import { packageNameOf } from '../project/find-package.js';
import type { Package } from '../project/packages.js';
import { isDeclarationFile } from './follow/scope.js';
import type { NamedType } from './follow/type.js';
import type { SourceReader } from './source-reader.js';

/** The folders by which packages tell their CommonJS build from their ES module build. */
const FORMAT_FOLDERS = /[\\/](esm?|cjs|mjs|commonjs|module|lib|dist|build|types)(?=[\\/])/g;

/** Whether two types of one name come from two copies of a package, or from two builds of one file. */
export function areCopies(one: NamedType, other: NamedType, source: SourceReader): boolean {
  const [theirs, ours] = [originOf(one, source), originOf(other, source)];
  if (theirs.package !== undefined && theirs.package.root === ours.package?.root)
    return areBuildsOfOneFile(theirs.file, ours.file);
  return theirs.name !== undefined && theirs.name === ours.name;
}

/** Where each of two copies comes from, as in `kit 2.0.0 (node_modules/kit)`. */
export function describeCopies(one: NamedType, other: NamedType, source: SourceReader): [string, string] {
  const [theirs, ours] = [originOf(one, source), originOf(other, source)];
  const isOnePackage = theirs.package?.root === ours.package?.root;
  const describe = ({ name, package: installed, file, from }: TypeOrigin): string => {
    if (!installed || file === undefined) return `"${from ?? ''}", whose types cannot be read`;
    if (isOnePackage) return displayPath(file);
    return `${[name, installed.version].join(' ').trim()} (${displayPath(installed.root)})`;
  };
  return [describe(theirs), describe(ours)];
}

/** The package of a type whose declaration cannot be read. A global or a built-in has none. */
export function packageOfOutside({ from }: NamedType): string | undefined {
  return from === undefined || from === 'global' || isBuiltin(from) ? undefined : packageNameOf(from);
}

function originOf(type: NamedType, source: SourceReader): TypeOrigin {
  const file = type.declared?.scope.file;
  const installed = file ? source.files.packageOf(file) : undefined;
  return { file, package: installed, name: installed?.name ?? packageOfOutside(type), from: type.from };
}

/** Where a type is declared. If its declaration cannot be read, only the specifier that it is imported `from` is known. */
interface TypeOrigin {
  name?: string;
  package?: Package;
  file?: string;
  from?: string;
}

/** One package may well declare two types of one name. They are copies if one file is a build of the other, or both are. */
function areBuildsOfOneFile(one: string | undefined, other: string | undefined): boolean {
  if (one === undefined || other === undefined || one === other) return false;
  if (isDeclarationFile(one) !== isDeclarationFile(other)) return true;
  const stemOf = (file: string): string => file.replace(FORMAT_FOLDERS, '').replace(/\.d\.[cm]?ts$/, '');
  return isDeclarationFile(one) && stemOf(one) === stemOf(other);
}
