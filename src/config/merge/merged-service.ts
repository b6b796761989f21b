import { isNamedScope } from '../../data/scope-names.js';
import type { DetailedDiagnostic } from '../../errors/report.js';
import { withoutEdit } from '../edits.js';
import { child, textOf, type Tree } from '../tree.js';

/** One service, once its layers, its file's `defaults` and what it `extends` have been laid over each other. */
export interface MergedService {
  /** Its keys, with no edits, `extends`, `abstract` or `cases`. An alias has its reference under `value`. */
  settings: Tree;
  isAlias: boolean;
  /** A mistake in it has been reported, so what follows from that mistake should not be. */
  isBroken: boolean;
  addedByOverride: boolean;
  /** Its `extends`, as written. */
  parent?: Tree;
  /** What it was before each new implementation, earliest first. */
  replaced?: readonly MergedService[];
  /** For a `select`. Each is also among the config's services, under its {@link caseId}. */
  cases?: ReadonlyMap<string, MergedService>;
  /** The `select` that it is a case of. */
  caseOf?: { id: string; name: string };
  /** `scan` found it, so its mistakes stop a boot only if something needs it. */
  isScanned?: boolean;
  /** If `autoload` found it, the last entry under `services` that patches it. */
  patch?: Tree;
  /** Why autowiring could not fill its parameters. */
  unwired?: readonly DetailedDiagnostic[];
}

/** The id under which a config and a plan keep one case of a `select`. It is no valid id, so nothing can refer to it. */
export function caseId(id: string, name: string): string {
  return `${id}[${name}]`;
}

/** The keys that lead to a service in a config. */
export function pathOf(id: string, { caseOf }: Pick<MergedService, 'caseOf'>): string {
  return caseOf ? `services.${caseOf.id}.cases.${caseOf.name}` : `services.${id}`;
}

/** The scope that a service's keys name. A built-in scope may be written in any letter case. */
export function scopeOf(keys: Tree): string {
  const written = child(keys, 'scope');
  const scope = (written && textOf(withoutEdit(written))) ?? 'singleton';
  return isNamedScope(scope.toLowerCase()) ? scope : scope.toLowerCase();
}
