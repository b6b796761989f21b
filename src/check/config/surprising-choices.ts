// Each of these choices follows the rules of autowiring, and is probably not what was meant.
import { child } from '../../config/tree.js';
import { isWithin } from '../../data/modules.js';
import type { LoadedConfig } from '../../load-config.js';
import { classOf } from '../../source/follow/shapes.js';
import type { Type } from '../../source/follow/type.js';
import { allEdges, moduleOf, nodeSeenFrom } from '../../wiring/wiring.js';
import { choicesByType, ServiceTypes, warnOfChoice } from './choices.js';

/** The built-in modules whose classes are extended for their machinery, and say nothing of what a service is for. */
const BASE_CLASS_MODULES = /^(global|(node:)?(events|stream))$/;

/** A written-out service wins over a scanned one, even if it belongs to another import and the scanned one is the file's own. */
export function warnOfOtherImports(loaded: LoadedConfig): void {
  const namespaceOf = (id: string): string => {
    const { settings } = loaded.config.services.get(id) ?? {};
    return (child(settings, 'target') ?? settings)?.at.origin.namespace ?? '';
  };
  let types: ServiceTypes | undefined;
  for (const { reason, id } of choicesByType(loaded)) {
    const [own, other] = [namespaceOf(reason.service), namespaceOf(id)];
    // A file further out may give an import its services on purpose.
    if (isWithin(own, other)) continue;
    const passedOver = (types ??= new ServiceTypes(loaded))
      .rivalsOf(reason)
      .find((one) => namespaceOf(one) === own);
    if (passedOver === undefined) continue;
    warnOfChoice(loaded, reason, {
      problem: `gets "${id}" from another import, and not its own "${passedOver}"`,
      advice: 'To keep the two imports apart, give each file a "module" key. Or say what the parameter gets',
      offered: passedOver,
    });
  }
}

/** `bus: EventEmitter` gets whichever service happens to extend EventEmitter, such as a logger. */
export function warnOfBaseClasses(loaded: LoadedConfig): void {
  let types: ServiceTypes | undefined;
  for (const { reason, search, id } of choicesByType(loaded)) {
    const { type } = search;
    if (reason.step === 'type' || reason.step === 'class' || type.kind !== 'named') continue;
    if (!BASE_CLASS_MODULES.test(type.from ?? '') || id.split('.').at(-1) === reason.slot.name) continue;
    // The code that throws a scanned error builds it, so its `cause` never comes from the container.
    if ((types ??= new ServiceTypes(loaded)).of(reason.service).some(isError)) continue;
    const orNothing = reason.slot.isOptional ? ', which may be null for nothing' : '';
    warnOfChoice(loaded, reason, {
      problem: `gets "${id}", only because that extends ${type.name}`,
      advice: `Give the parameter a narrower type, or say what it gets${orNothing}`,
      offered: id,
    });
  }
}

/** `db: Knex` gets a service that is declared as a `Knex.Transaction`, and not the one that `knex` makes. */
export function warnOfPassedOverFactories(loaded: LoadedConfig): void {
  let types: ServiceTypes | undefined;
  for (const { reason, search, id } of choicesByType(loaded)) {
    if (reason.step !== 'written' && reason.step !== 'scanned') continue;
    const exact = (types ??= new ServiceTypes(loaded)).inferredAs(search.type);
    const passedOver = exact.length > 0 && types.rivalsOf(reason).find((one) => exact.includes(one));
    if (!passedOver) continue;
    warnOfChoice(loaded, reason, {
      problem: `gets "${id}", which extends that type, and not "${passedOver}", which a library's factory makes`,
      advice: `Give "${passedOver}" a "type", or say what the parameter gets`,
      offered: passedOver,
    });
  }
}

function isError(type: Type): boolean {
  return type.kind === 'named' && type.from === 'global' && type.name === 'Error';
}

/** A provided service with no `type` is never autowired, so a parameter that was meant for it gets a new, blank object. */
export function warnOfBlankObjects(loaded: LoadedConfig): void {
  const { wiring, config } = loaded;
  const used = new Set(wiring.nodes.flatMap((node) => allEdges(node).map(({ to }) => to)));
  const unused = wiring.nodes.filter((node) => {
    const { implementation, type } = node.definition;
    const isProvided = child(config.services.get(node.id)?.settings, 'provided') !== undefined;
    return isProvided && implementation.kind === 'provided' && !type && !used.has(node);
  });
  for (const { reason, search, id } of unused.length > 0 ? choicesByType(loaded) : []) {
    const { isScanned, args } = wiring.byId.get(id)?.definition ?? {};
    const { type } = search;
    if (!isScanned || args !== undefined || reason.step !== 'class' || type.kind !== 'named') continue;
    const { members } = loaded.source().shapes.membersOf(type);
    const isData = members.length > 0 && members.every((member) => member.type?.kind !== 'function');
    const isAlike = (name: string): boolean =>
      name === reason.slot.name || name.toLowerCase().endsWith(type.name.toLowerCase());
    const provided = unused.find((node) => isAlike(node.id)) ?? (isData ? unused[0] : undefined);
    if (!provided) continue;
    warnOfChoice(loaded, reason, {
      problem: `gets a new ${type.name} with nothing in it, while nothing gets the provided "${provided.id}"`,
      advice: `Give "${provided.id}" a "type", or say what the parameter gets`,
      offered: provided.id,
    });
  }
}

/** A parameter that asks for a class gets that service's decorator, which may be of a class that lacks its methods. */
export function warnOfUnfitDecorators(loaded: LoadedConfig): void {
  const { wiring } = loaded;
  if (wiring.inner.size === 0) return;
  const types = new ServiceTypes(loaded);
  const nodes = new Map(wiring.nodes.map((node) => [node.id, node]));
  for (const { reason, search, id } of choicesByType(loaded)) {
    const consumer = nodes.get(reason.service);
    const decorator = consumer && nodeSeenFrom(wiring, id, moduleOf(wiring, consumer));
    const { type } = search;
    if (!decorator || decorator.id === id || type.kind !== 'named' || !classOf(type.declared)) continue;
    const built = types.builtBy(decorator.id);
    if (built?.kind !== 'named' || types.has(decorator.id, type)) continue;
    const { shapes } = loaded.source();
    const offered = shapes.membersOf(built);
    const names = new Set(offered.members.map(({ name }) => name));
    const lacking = shapes
      .membersOf(type)
      .members.find(({ name, isOptional }) => !isOptional && !names.has(name));
    if (!lacking || !offered.isComplete) continue;
    warnOfChoice(loaded, reason, {
      problem: `gets the decorator "${decorator.id}" in place of "${id}", though ${built.name} has no "${lacking.name}"`,
      advice: `Ask for an interface that both have, or let ${built.name} implement ${type.name}. To accept the decorator, write`,
      offered: id,
    });
  }
}
