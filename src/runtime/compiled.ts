import { dirname, resolve } from 'node:path';
import { getOwn } from '../data/plain-data.js';
import { toPath } from '../data/to-path.js';
import { describeThrown, WirefileError } from '../errors/wirefile-error.js';
import type { Namespace } from '../modules/pick-export.js';
import type { Loader } from '../modules/registry.js';
import type { FindValidator, Validator } from '../plan/checks/user-schemas.js';
import { checkPlanVersion, type Plan } from '../plan/plan.js';
import type { Container, UntypedServices } from './api.js';
import { containerFromPlan } from './assemble.js';
import { Inversify } from './kernel/linked-inversify.js';
import { checkContainerOptions, type RuntimeOptions } from './options.js';

/**
 * What `wirefile compile` writes. Users commit and ship these modules, so every later release must load
 * format 1 as it stands here. A change that an older release would misread needs a new number.
 */
export interface CompiledConfig {
  format: 1;
  /** The module's own URL, which the plan's `base` is relative to. Only a plan that uses paths has it. */
  url?: string | undefined;
  /** Namespaces, by the `url` of the targets that they hold. */
  modules: Readonly<Record<string, unknown>>;
  lazyModules?: Readonly<Record<string, () => Promise<unknown>>>;
  /** Each makes the validator of the plan's schemas whose `validator` is its index. */
  validators?: readonly ((helpers: object) => unknown)[];
  /** A plan with no absolute path. Its `allow` folders are relative to its `base`. */
  plan: object;
}

/** Makes the container of a compiled module. Generated code calls this; applications call that module. */
export async function loadCompiled<Services = UntypedServices>(
  compiled: CompiledConfig,
  options?: RuntimeOptions<NoInfer<Services>>,
): Promise<Container<Services>>;
export async function loadCompiled(
  compiled: CompiledConfig,
  options: RuntimeOptions = {},
): Promise<Container> {
  checkFormat(compiled.format);
  const plan = compiled.plan as Plan;
  checkPlanVersion(plan);
  checkContainerOptions(options, true);
  const platform = {
    Inversify,
    loader: createLoader(compiled),
    findValidator: await createValidators(compiled),
  };
  return containerFromPlan(anchor(plan, compiled.url), options, platform);
}

function checkFormat(format: unknown): void {
  if (format === 1) return;
  const message = `This module was compiled in format ${String(format)}, and this wirefile reads format 1.`;
  throw new WirefileError('bad-value', `${message} Upgrade wirefile, or run "wirefile compile" again.`);
}

// A CommonJS bundle has no `import.meta.url`, so its paths start at the working directory.
function anchor(plan: Plan, url: string | undefined): Plan {
  const base = url?.startsWith('file:') ? resolve(dirname(toPath(url)), plan.base) : process.cwd();
  const { allow } = plan;
  return {
    ...plan,
    base,
    allow: allow && { ...allow, folders: allow.folders.map((path) => resolve(base, path)) },
  };
}

function createLoader({ modules, lazyModules }: CompiledConfig): Loader {
  const loadSync = (url: string): Namespace | undefined => getOwn(modules, url) as Namespace | undefined;
  return {
    isSync: (url) => Object.hasOwn(modules, url),
    loadSync,
    load: async (url) => loadSync(url) ?? ((await getOwn(lazyModules, url)?.()) as Namespace),
    explain: (_url, error) => describeThrown(error),
  };
}

async function createValidators({ validators = [] }: CompiledConfig): Promise<FindValidator> {
  if (validators.length === 0) return () => undefined;
  const { VALIDATOR_HELPERS } = await import('../plan/validator-helpers.js');
  const made = validators.map((make) => make(VALIDATOR_HELPERS) as Validator);
  return (schema) => ('validator' in schema ? made[schema.validator as number] : undefined);
}
