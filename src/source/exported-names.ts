import { isDottedName } from '../targets/names.js';
import { classOf } from './follow/shapes.js';
import type { SourceReader } from './source-reader.js';

/** A file as an import spells it, which is by the name of its compiled form. */
export function asImported(path: string): string {
  return path.replace(/\.([cm]?)tsx?$/, '.$1js');
}

/** The static members of the class that a target names, inherited ones too. */
export function staticsOf(source: SourceReader, target: string, dir: string): string[] {
  const instance = source.calleeOf(target, dir)?.instance;
  const classes = instance ? source.callees.lineOf(instance).classes : [];
  const statics = classes.flatMap(({ declared }) => classOf(declared)?.statics ?? []);
  return statics.map(({ name }) => name).filter(isDottedName);
}
