import { child, entriesOf, textOf, type Tree } from '../../config/tree.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Reason } from '../../plan/autowire/reason.js';
import { identityOf, type ResolvedName } from '../../source/follow/names.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { TypeName, TypeSyntax } from '../../source/summary/summary.js';
import { isDottedName } from '../../targets/names.js';
import { reasonsOfUsable, ServiceTypes, warnOfChoice } from './choices.js';

/** `type ReplicaDb = Db`, which is only another name for the type whose key it has. */
interface Alias {
  identity: string;
  name: string;
  typeKey: string;
}

/**
 * To TypeScript and to autowiring, `type ReplicaDb = Db` is the same type as `Db`. So a `type` or a `bind` that names
 * the alias also reaches parameters that write the type another way, which were probably meant to get another service.
 */
export function warnOfTypeAliases(loaded: LoadedConfig): void {
  let types: ServiceTypes | undefined;
  const usable = new Set(reasonsOfUsable(loaded));
  for (const [value, reason] of [...loaded.reasons].filter(([, one]) => usable.has(one))) {
    const { search, slot, step } = reason;
    const [id] = reason.boundTo ?? reason.ids;
    if (!search || search.isList || id === undefined || (step !== 'type' && step !== 'bind')) continue;
    const source = loaded.source();
    const named = step === 'type' ? aliasInType(loaded, id) : aliasInBind(value, reason, source);
    if (!named) continue;
    const written = namesIn(slot.typeSyntax)
      .flatMap((name) => asAlias(source.names.find(slot.context.scope, name, 'type'), source) ?? [])
      .filter(({ typeKey }) => typeKey === named.typeKey);
    if (written.some(({ identity }) => identity === named.identity)) continue;
    const [rival] = (types ??= new ServiceTypes(loaded)).rivalsOf(reason);
    // With one service and one alias there is nothing to mix up. That is how a `type` gives type arguments.
    if (rival === undefined && written.length === 0) continue;
    const where = step === 'type' ? `the "type" of "${id}"` : 'a "bind"';
    const own = written[0]?.name ?? search.type.text;
    warnOfChoice(loaded, reason, {
      problem: `gets "${id}", because ${where} names ${named.name}, which is the same type as ${own}`,
      advice: 'An alias makes no new type. Use an interface or a subclass, or say what the parameter gets',
      offered: rival ?? id,
    });
  }
}

function aliasInType({ config, source }: LoadedConfig, id: string): Alias | undefined {
  const type = child(config.services.get(id)?.settings, 'type');
  return type && asAlias(source().find(textOf(type) ?? '', type.at.origin.dir, 'type'), source());
}

/** The alias that is the key of the `bind` entry which gave this value. */
function aliasInBind(value: Tree, { search }: Reason, source: SourceReader): Alias | undefined {
  const entries = [...entriesOf(child(search?.consumer.settings, 'bind'))];
  const [key, entry] = entries.find(([, { at }]) => at === value.at) ?? [];
  if (key === undefined || !entry || isDottedName(key)) return undefined;
  return asAlias(source.find(key, (entry.keyAt ?? entry.at).origin.dir, 'type'), source);
}

function asAlias(found: ResolvedName, source: SourceReader): Alias | undefined {
  if (found.kind !== 'declared' || found.declarations[0]?.kind !== 'alias') return undefined;
  const type = source.types.of(found);
  const identity = identityOf(found);
  return type.kind === 'named' && type.id !== identity
    ? { identity, name: found.name, typeKey: type.key }
    : undefined;
}

/** The names in a type as it is written: `Db` and `Promise` in `() => Promise<Db> | undefined`. */
function namesIn(syntax: TypeSyntax | undefined): TypeName[] {
  switch (syntax?.kind) {
    case 'name':
      return [syntax, ...(syntax.args ?? []).flatMap(namesIn)];
    case 'union':
      return syntax.members.flatMap(namesIn);
    case 'function':
      return namesIn(syntax.signature.returns);
    default:
      return [];
  }
}
