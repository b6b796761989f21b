import { type PathProgress, splitPath } from '../../data/key-path.js';
import { Modules } from '../../data/modules.js';
import { lookUp, qualify } from '../../data/namespaces.js';
import type { Advice } from '../../errors/advice.js';
import type { Place } from '../../errors/diagnostic.js';
import { nearestIn } from '../../errors/near-name.js';
import { describePrivate } from '../../errors/private-service.js';
import type { Hint } from '../../errors/report.js';
import { respell } from '../../errors/suggest.js';
import type { Plan, ServiceDefinition, Value } from '../../plan/plan.js';
import { entriesOf, followValue } from './follow-value.js';
import type { ParamLookup } from './param-loop.js';

export const SERVICE_ARGUMENT = /^services\.(.+?)\.args(?=$|[.[])(.*)$/s;

/** A message and its hint. */
export type Wording = readonly [message: string, hint: Hint];

/** What the paths in `${…}` name, and how messages speak of that. A container has params; `instantiate` has keys. */
export interface PathVocabulary {
  /** What a path names, as in "The params form a loop". */
  readonly plural: string;
  /** `owner` is the service whose `args` the path leads into. */
  reach(lookup: ParamLookup): (PathProgress<Value> & { owner?: string }) | undefined;
  /** `undefined` if this only follows from a mistake that has been reported. */
  describeMissing(lookup: ParamLookup): Wording | undefined;
  /** For a `???` that nothing filled in. */
  describeRequired(at: Place | undefined): Wording;
  /** For a `${name:…}` that names no resolver, if the config cannot be given any. */
  readonly resolverHint?: string;
  readonly loopHint: string;
}

/** The path of every key in `value`, to look for a near spelling among. */
export function pathsIn(value: Value, path = ''): string[] {
  const inner = Object.entries(entriesOf(value) ?? {}).flatMap(([key, item]) =>
    pathsIn(item, qualify(path, key)),
  );
  return path === '' ? inner : [path, ...inner];
}

/** A hint for a path that looks like a variable's name. */
export function variableHint(path: string): string | undefined {
  return /^(env\.)?[A-Z][A-Z\d_]*$/.test(path)
    ? `For an environment variable, write \${env:${path.replace('env.', '')}}.`
    : undefined;
}

/** What a path leads to. `path` names it in full, as the entry file would. */
type FoundParam = PathProgress<Value> & { path: string; owner?: string };

/** Finds what `${path}` names: a param, or an argument of a service. */
export class ParamFinder implements PathVocabulary {
  readonly plural = 'params';
  readonly loopHint = 'Give one of them a value.';
  #services: Map<string, ServiceDefinition> | undefined;
  #paths: string[] | undefined;
  readonly #modules: Modules;

  constructor(private readonly plan: Pick<Plan, 'params' | 'services' | 'modules'>) {
    this.#modules = new Modules(plan.modules);
  }

  reach({ path, namespace }: ParamLookup): FoundParam | undefined {
    return this.find(path, namespace);
  }

  find(path: string, namespace = ''): FoundParam | undefined {
    const [, id, argument = ''] = SERVICE_ARGUMENT.exec(path) ?? [];
    let found: FoundParam | undefined;
    lookUp(path, namespace, (fullPath) => {
      const fullId = id && fullPath.slice(0, -path.length) + id;
      const args =
        fullId === undefined || this.#modules.hiding(fullId, namespace)
          ? undefined
          : this.#service(fullId)?.args;
      const reached =
        args === undefined
          ? followValue(this.plan.params, splitPath(fullPath))
          : followValue(args, splitPath(argument).slice(1));
      found = reached && {
        ...reached,
        owner: args === undefined ? undefined : fullId,
        path: args === undefined ? fullPath : `services.${String(fullId)}.args${argument}`,
      };
      return found !== undefined;
    });
    return found;
  }

  describeMissing(lookup: ParamLookup): Wording | undefined {
    // A service that failed the schema may have misspelt `args`.
    const service = this.#service(SERVICE_ARGUMENT.exec(lookup.path)?.[1] ?? '');
    if (service?.isBroken) return undefined;
    const module = service && this.#modules.hiding(service.id, lookup.namespace);
    if (module)
      return [describePrivate(service.id, module), 'Share the value through a param of that module.'];
    if (service?.implementation.kind === 'select')
      return [`The args of "${service.id}" depend on its "select"`, 'Share the value through a param.'];
    return [`There is no param "${lookup.path}"`, () => this.#hintFor(lookup)];
  }

  describeRequired(at: Place | undefined): Wording {
    const hint = 'Set it in an environment file or an override, or a param in the "params" option.';
    return [`${at?.path ?? 'A value'} is required, and is not set`, hint];
  }

  #hintFor({ path, namespace }: ParamLookup): Advice {
    // Its near spelling is the param at the top, where a sibling was meant.
    if (path.startsWith('.')) return 'A path starts at "params": write all of it, with no dot in front.';
    this.#paths ??= [
      ...pathsIn(this.plan.params),
      ...this.plan.services.flatMap(({ id, args, caseOf }) =>
        args && !caseOf ? pathsIn(args, `services.${id}.args`) : [],
      ),
    ];
    const near = nearestIn(namespace, path, this.#paths);
    if (near !== undefined) return respell(path, near);
    return variableHint(path) ?? 'Declare it under "params". For the text "${", write "$${".';
  }

  #service(id: string): ServiceDefinition | undefined {
    this.#services ??= new Map(this.plan.services.map((service) => [service.id, service]));
    return this.#services.get(id);
  }
}
