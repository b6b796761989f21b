// A scan cannot tell that `export const Auth = logged(BaseAuth)` is a class, so it makes no service of it.
import { dirname } from 'node:path';
import { child, textOf } from '../../config/tree.js';
import { formatPlace } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';
import { identityOf } from '../../source/follow/names.js';
import type { SourcePlace } from '../../source/follow/scope.js';
import { classOf } from '../../source/follow/shapes.js';
import { isSame, type Type } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import { reasonsOfUsable, warnOfChoice } from './choices.js';

/** An export that is named like a class, and is the result of a call that is given one. */
interface WrappedClass {
  name: string;
  at: SourcePlace;
  identity: string;
  /** The class that is wrapped, and all that it extends or implements. */
  types: Type[];
}

/** Warns of each list and optional parameter that lacks a wrapped class, which a scan has passed over. */
export function warnOfWrappedClasses(loaded: LoadedConfig): void {
  const reasons = reasonsOfUsable(loaded).filter(({ step }) => ['all', 'optional', 'null'].includes(step));
  if (reasons.length === 0) return;
  const source = loaded.source();
  const found = [...source.scannedFiles].flatMap((file) => wrappedClassesIn(file, source));
  if (found.length === 0) return;
  const targets = targetsOf(loaded);
  for (const { name, at, types } of found.filter(({ identity }) => !targets.has(identity))) {
    for (const reason of reasons) {
      const { search } = reason;
      if (!search || !types.some((type) => isSame(search.type, type) === true)) continue;
      warnOfChoice(loaded, reason, {
        problem: `does not get ${name} (${formatPlace(at)}), because a scan does not take the result of a call`,
        advice: `Declare ${name} as a service with a "type" and its "args", or say what the parameter gets`,
      });
    }
  }
}

function wrappedClassesIn(file: string, source: SourceReader): WrappedClass[] {
  const { files, names, callees, shapes } = source;
  const { scope } = files.resolve(file, dirname(file));
  return [...(scope?.exports.keys() ?? [])].flatMap((name) => {
    if (!/^(\p{Lu}|default$)/u.test(name)) return [];
    const found = names.findExport({ scope }, [name], 'value', true);
    if (found.kind !== 'declared' || found.scope !== scope) return [];
    const [value] = found.declarations;
    if (value?.kind !== 'value' || value.type?.kind !== 'computed' || value.mark?.load === false) return [];
    const types = (value.type.values ?? []).flatMap((argument) => {
      const given = names.find(scope, argument, 'value');
      const isClass = given.kind === 'declared' && given.rest.length === 0 && !classOf(given)?.isAbstract;
      const instance = isClass ? callees.instanceOf(given) : undefined;
      return instance ? shapes.ancestorsOf(instance).map(({ type }) => type) : [];
    });
    return types.length > 0 ? { name, at: scope.placeOf(value.at), identity: identityOf(found), types } : [];
  });
}

/** The identities of the declarations that services name as their targets. */
function targetsOf(loaded: LoadedConfig): Set<string | undefined> {
  return new Set(
    [...loaded.config.services.values()].map(({ settings }) => {
      const target = child(settings, 'target');
      const text = textOf(target);
      return target && text !== undefined
        ? loaded.source().identityOf(text, target.at.origin.dir)
        : undefined;
    }),
  );
}
