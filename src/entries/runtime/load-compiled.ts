import { dirname, isAbsolute, resolve } from 'node:path';
import { types } from 'node:util';
import type { NoInfer } from '../../data/no-infer.js';
import { getOwn, mapValues } from '../../data/plain-data.js';
import { toPath } from '../../data/to-path.js';
import { runAsync, type Waiting } from '../../data/waiting.js';
import { runSync } from '../../errors/run-sync.js';
import { describeThrown, WirefileError } from '../../errors/wirefile-error.js';
import type { Namespace } from '../../targets/load/pick-export.js';
import type { Loader } from '../../targets/load/registry.js';
import type { FindValidator, Validator } from '../../wiring/schemas/user-schemas.js';
import { checkPlanVersion, type Plan } from '../../plan/plan.js';
import type { Container, UntypedServices } from '../../container/api.js';
import { assemble } from '../../assemble.js';
import { loadSavedPlan } from '../../load-saved-plan.js';
import { checkContainerOptions, type RuntimeOptions } from '../../container/options.js';
import { type CompiledEnvironments, warnOfEnvironment } from './environments.js';

/**
 * What `wirefile compile` writes. Users commit and ship these modules, so every later release must load
 * format 1 as it stands here. A change that an older release would misread needs a new number.
 */
export interface CompiledConfig {
  format: 1;
  /** The module's own URL or path, which the plan's `base` is relative to. Only a plan that uses paths has it. */
  url?: string | undefined;
  /** Namespaces, by the `url` of the targets that they hold. */
  modules: Readonly<Record<string, unknown>>;
  /** The same, as `require` gave them. */
  requiredModules?: Readonly<Record<string, unknown>>;
  lazyModules?: Readonly<Record<string, () => Promise<unknown>>>;
  /** Each makes the validator of the plan's schemas whose `validator` is its index. */
  validators?: readonly ((helpers: object) => unknown)[];
  /** Only a config that has environment files has it. */
  environments?: CompiledEnvironments;
  /** A plan with no absolute path. Its `allow` folders are relative to its `base`. */
  plan: object;
}

/** Makes the container of a compiled module. Generated code calls this; applications call that module. */
export function loadCompiled<Services = UntypedServices>(
  compiled: CompiledConfig,
  options?: RuntimeOptions<NoInfer<Services>>,
): Promise<Container<Services>>;
export function loadCompiled(compiled: CompiledConfig, options: RuntimeOptions = {}): Promise<Container> {
  return runAsync(load(compiled, options));
}

/** {@link loadCompiled} for the module's `createContainerSync`. */
export function loadCompiledSync<Services = UntypedServices>(
  compiled: CompiledConfig,
  options?: RuntimeOptions<NoInfer<Services>>,
): Container<Services>;
export function loadCompiledSync(compiled: CompiledConfig, options: RuntimeOptions = {}): Container {
  return runSync(load(compiled, options));
}

function* load(compiled: CompiledConfig, options: RuntimeOptions): Waiting<Container> {
  checkFormat(compiled.format);
  const plan = compiled.plan as Plan;
  checkPlanVersion(plan);
  checkContainerOptions(options, true);
  if (compiled.environments) warnOfEnvironment(compiled.environments, options);
  return yield* assemble(options, function* (findExternal) {
    const saved = anchor(plan, compiled.url);
    return yield* loadSavedPlan(
      saved,
      options,
      createValidators(compiled),
      findExternal,
      createLoader(compiled),
    );
  });
}

function checkFormat(format: unknown): void {
  if (format === 1) return;
  const message = `This module was compiled in format ${String(format)}, and this wirefile reads format 1.`;
  throw new WirefileError('bad-value', `${message} Upgrade wirefile, or run "wirefile compile" again.`);
}

// A CommonJS bundle of an ES module has no `import.meta.url`, so its paths start at the working directory.
function anchor(plan: Plan, url: string | undefined): Plan {
  const isKnown = url !== undefined && (url.startsWith('file:') || isAbsolute(url));
  const base = isKnown ? resolve(dirname(toPath(url)), plan.base) : process.cwd();
  const { allow } = plan;
  return {
    ...plan,
    base,
    allow: allow && { ...allow, folders: allow.folders.map((path) => resolve(base, path)) },
  };
}

function createLoader({ modules: imported, requiredModules = {}, lazyModules }: CompiledConfig): Loader {
  const asNamespace = (exports: unknown): unknown =>
    types.isModuleNamespaceObject(exports) ? exports : { default: exports };
  const modules = { ...imported, ...mapValues(requiredModules, asNamespace) };
  const loadSync = (url: string): Namespace | undefined => getOwn(modules, url) as Namespace | undefined;
  return {
    whyAsync: (url) => (Object.hasOwn(modules, url) ? undefined : 'It was compiled with --lazy.'),
    loadSync,
    load: async (url) => loadSync(url) ?? ((await getOwn(lazyModules, url)?.()) as Namespace),
    explain: (_url, error) => describeThrown(error),
  };
}

function createValidators({ validators = [] }: CompiledConfig): FindValidator {
  if (validators.length === 0) return () => undefined;
  const { VALIDATOR_HELPERS } =
    require('../../wiring/schemas/validator-helpers.js') as typeof import('../../wiring/schemas/validator-helpers.js');
  const made = validators.map((make) => make(VALIDATOR_HELPERS) as Validator);
  return (schema) => ('validator' in schema ? made[schema.validator as number] : undefined);
}
