import { type PathProgress, splitPath } from '../../data/key-path.js';
import { nearest } from '../../errors/suggest.js';
import type { Value } from '../../plan/plan.js';
import {
  type PathVocabulary,
  pathsIn,
  variableHint,
  type Wording,
} from '../../wiring/evaluate/find-param.js';
import { followValue, isLiteral } from '../../wiring/evaluate/follow-value.js';
import type { ParamLookup } from '../../wiring/evaluate/param-loop.js';
import { REQUIRED } from './instantiation-error.js';
import { Blank, type ConfigValues } from './read-values.js';

/** What `${…}` names in a config for `instantiate`: a key of the root, or with dots in front, one nearby. */
export class KeyNames implements PathVocabulary {
  readonly plural = 'keys';
  readonly loopHint =
    'Give one of them a value. If a key of a larger config is meant, pass that config as "root".';
  readonly resolverHint = 'The ones here are env, file and path.';

  constructor(private readonly values: ConfigValues) {}

  reach(lookup: ParamLookup): PathProgress<Value> | undefined {
    const { start, path } = this.#startOf(lookup);
    // A key of the root may itself start with a dot.
    const route = followValue(start, partsOf(path)) ?? followValue(this.values.root, splitPath(lookup.path));
    if (!route || !isLiteral(route.node) || !(route.node.value instanceof Blank)) return route;
    return { ...route, node: { kind: 'required', at: { path: route.node.value.fullKey } } };
  }

  describeMissing(lookup: ParamLookup): Wording {
    return [`There is no key "${lookup.path}"`, () => this.#hintFor(lookup)];
  }

  describeRequired(): Wording {
    return REQUIRED;
  }

  #hintFor(lookup: ParamLookup): string {
    const { start, dots, path } = this.#startOf(lookup);
    if (start === undefined)
      return 'It goes above the root. If this config is part of another, pass that as "root".';
    const near = nearest(path, pathsIn(start));
    if (near !== undefined) return `Did you mean "${dots}${near}"?`;
    for (
      let holder = this.values.holders.get(lookup.at), more = '.';
      holder;
      holder = holder.outer, more += '.'
    ) {
      if (followValue(holder.value, partsOf(path))) return `Did you mean "${more}${path}"?`;
    }
    if (dots !== '') return 'One dot names a key beside this one, and each further dot goes up a level.';
    return variableHint(path) ?? 'A path starts at the config\'s root. For the text "${", write "$${".';
  }

  #startOf({ path: written, at }: ParamLookup): { start: Value; dots: string; path: string } {
    const path = written.replace(/^\.+/, '');
    const dots = '.'.repeat(written.length - path.length);
    let holder = this.values.holders.get(at);
    for (let level = 1; level < dots.length; level++) holder = holder?.outer;
    return { start: dots === '' ? this.values.root : holder?.value, dots, path };
  }
}

/** A path into a list may start with its index. */
function partsOf(path: string): string[] {
  return splitPath(path).slice(path.startsWith('[') ? 1 : 0);
}
