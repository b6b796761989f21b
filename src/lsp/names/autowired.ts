import type { Span, Tree } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Reason } from '../../plan/autowire/reason.js';
import { spanKey } from './related.js';

const WRITTEN_OR_LEFT_OUT = new Set<Reason['step']>(['bind', 'default', 'optional']);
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
  // A chosen value stands at the key of the service that gets it.
  return choices.get(keyOf(id, settings.keyAt ?? settings.at)) ?? [];
}

function keyOf(id: string, at: Span): string {
  return `${id}\0${spanKey(at)}`;
}

function describe({ parameter, step, ids }: Reason): string {
  if (step === 'container' || step === 'inner') return `${parameter}: @${step}`;
  const shown = [
    ...ids.slice(0, MOST_IDS).map((id) => `@${id}`),
    ...(ids.length > MOST_IDS ? ['…'] : []),
  ].join(', ');
  return `${parameter}: ${step === 'all' ? `[${shown}]` : shown}`;
}
