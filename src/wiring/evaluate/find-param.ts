import { getOwn, isPlainObject } from '../../data/plain-data.js';
import { enclosingNamespaces, nearestIn, qualify } from '../../errors/namespaces.js';
import type { Plan, ServiceDefinition, Value } from '../../plan/plan.js';
import { isScalar } from '../../plan/value.js';

/** How far a path got. If keys are left in `rest`, `value` must be evaluated before they can be followed. */
export interface Reached {
  value: Value;
  rest: readonly string[];
}

const MOST_KEYS = 200;
export const SERVICE_ARGUMENT = /^services\.(.+?)\.args(?=$|[.[])(.*)$/s;

export function splitPath(path: string): string[] {
  return path.replace(/\[(\d+)\]/g, '.$1').split('.');
}

/** Follows `keys` through lists, mappings and literals, up to the first expression. A key may hold dots. */
export function followKeys(start: Value, keys: readonly string[]): Reached | undefined {
  if (keys.length === 0) return { value: start, rest: keys };
  if (isScalar(start) || keys.length > MOST_KEYS) return undefined;
  const isLiteral = !Array.isArray(start) && start.kind === 'literal';
  if (!Array.isArray(start) && start.kind !== 'map' && !isLiteral) return { value: start, rest: keys };

  const children: unknown = Array.isArray(start) ? start : start.kind === 'map' ? start.entries : start.value;
  if (!Array.isArray(children) && !isPlainObject(children)) return undefined;
  for (let count = 1; count <= keys.length; count++) {
    const key = keys.slice(0, count).join('.');
    if (!Object.prototype.propertyIsEnumerable.call(children, key)) continue;
    const item = getOwn(children as Record<string, unknown>, key);
    const reached = followKeys(isLiteral ? { ...start, value: item } : (item as Value), keys.slice(count));
    if (reached) return reached;
  }
  return undefined;
}

/** Finds what `${path}` names: a param, or an argument of a service. */
export class ParamFinder {
  #services: Map<string, ServiceDefinition> | undefined;
  #paths: string[] | undefined;

  constructor(private readonly plan: Pick<Plan, 'params' | 'services'>) {}

  find(path: string, namespace?: string): Reached | undefined {
    const [, id, argument = ''] = SERVICE_ARGUMENT.exec(path) ?? [];
    for (const enclosing of enclosingNamespaces(namespace)) {
      const args = id === undefined ? undefined : this.#service(qualify(enclosing, id))?.args;
      const reached =
        args === undefined
          ? followKeys(this.plan.params, splitPath(qualify(enclosing, path)))
          : followKeys(args, splitPath(argument).slice(1));
      if (reached) return reached;
    }
    return undefined;
  }

  /** What to do about a `path` that names nothing. */
  hintFor(path: string, namespace?: string): string {
    const otherwise = /^(env\.)?[A-Z][A-Z\d_]*$/.test(path)
      ? `For an environment variable, write \${env:${path.replace('env.', '')}}.`
      : 'Declare it under "params". For the text "${", write "$${".';
    const near = nearestIn(namespace, path, this.#allPaths());
    return near === undefined ? otherwise : `Did you mean "${near}"?`;
  }

  /** True for a path into the args of a service that failed the schema, perhaps by misspelling `args`. */
  leadsToBrokenService(path: string): boolean {
    return this.#service(SERVICE_ARGUMENT.exec(path)?.[1] ?? '')?.isBroken === true;
  }

  #allPaths(): string[] {
    if (this.#paths) return this.#paths;
    const paths: string[] = [];
    const collect = (value: Value, path: string): void => {
      if (path !== '') paths.push(path);
      if (isScalar(value) || Array.isArray(value) || value.kind !== 'map') return;
      for (const [key, item] of Object.entries(value.entries)) collect(item, qualify(path, key));
    };
    collect(this.plan.params, '');
    for (const { id, args } of this.plan.services) if (args) collect(args, `services.${id}.args`);
    return (this.#paths = paths);
  }

  #service(id: string): ServiceDefinition | undefined {
    this.#services ??= new Map(this.plan.services.map((service) => [service.id, service]));
    return this.#services.get(id);
  }
}
