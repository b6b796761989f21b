import { child, entriesOf, itemsOf, type Span, type Tree } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Reason } from '../../plan/autowire/reason.js';
import { spanKey } from './related.js';

const WRITTEN_OR_LEFT_OUT = new Set<Reason['step']>(['bind', 'default', 'optional', 'withdrawn']);
const MOST_IDS = 5;

const CHOICES = new WeakMap<LoadedConfig, Map<string, string[]>>();

/** What autowiring chose for the declared service `id`, or for an inline one of it. Each reads `db: @mainDb`. */
export function choicesFor(
  loaded: LoadedConfig | undefined,
  id: string,
  settings: Tree | undefined,
): string[] {
  if (!loaded || !settings) return [];
  let choices = CHOICES.get(loaded);
  if (!choices) {
    CHOICES.set(loaded, (choices = new Map<string, string[]>()));
    for (const [{ at }, reason] of loaded.reasons) {
      if (!WRITTEN_OR_LEFT_OUT.has(reason.step))
        addToGroup(choices, keyOf(reason.service, at), describe(reason));
    }
  }
  // A chosen value stands at a key of the service that gets it. For a patched one, that may be another layer's.
  const at = firstChosen(child(settings, 'args'), loaded)?.at ?? settings.keyAt ?? settings.at;
  return choices.get(keyOf(id, at)) ?? [];
}

function firstChosen(tree: Tree | undefined, loaded: LoadedConfig): Tree | undefined {
  if (!tree || child(tree, '$inline')) return undefined;
  const step = loaded.reasons.get(tree)?.step;
  if (step && !WRITTEN_OR_LEFT_OUT.has(step)) return tree;
  const parts = [...itemsOf(tree), ...entriesOf(tree).values()];
  return parts.map((part) => firstChosen(part, loaded)).find(Boolean);
}

function keyOf(id: string, at: Span): string {
  return `${id}\0${spanKey(at)}`;
}

function describe({ parameter, step, ids, slot }: Reason): string {
  if (step === 'container' || step === 'inner') return `${parameter}: @${step}`;
  if (step === 'null') return `${parameter}: null`;
  if (step === 'member') return `${parameter}: @${ids.join()}#${slot.name ?? ''}`;
  const shown = [
    ...ids.slice(0, MOST_IDS).map((id) => `@${id}`),
    ...(ids.length > MOST_IDS ? ['…'] : []),
  ].join(', ');
  return `${parameter}: ${step === 'all' ? `[${shown}]` : shown}`;
}
