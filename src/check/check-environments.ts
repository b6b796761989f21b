import { warnOfUnloadedFiles } from '../config/imported-environments.js';
import { listEnvironments, listSources } from '../config/list-sources.js';
import { runAsync } from '../data/waiting.js';
import { type DetailedDiagnostic, detailedIn, Report } from '../errors/report.js';
import { ConfigError } from '../errors/wirefile-error.js';
import { loadAndCheck, type LoadedConfig, type LoadOptions } from '../load-config.js';
import { APP_CHECKS, CONFIG_CHECKS } from './checks.js';
import { checkDeployment, type DeploymentSteps } from './deployment.js';
import { BASE, type Finding, gatherFindings } from './findings.js';

export type CheckOptions = Omit<LoadOptions, 'readsOutside'>;

export interface CheckSteps extends DeploymentSteps {
  /** Loads one environment without its variables, files and resolvers. `false` is the base. */
  load?: (env: string | false) => Promise<LoadedConfig>;
  /** Adds what it finds to the report of each config, which may hold errors already. */
  inspect?: (configs: ReadonlyMap<string, LoadedConfig>) => Promise<void>;
}

export interface CheckResult {
  /** The names of the environments that were checked. */
  environments: string[];
  /** The config of each environment whose files could be read. */
  configs: Map<string, LoadedConfig>;
  findings: Finding[];
}

/** Checks the environment that `options` names, or else the base and every environment. It imports no target. */
export async function checkEnvironments(
  file: string | undefined,
  options: CheckOptions,
  steps: CheckSteps = {},
): Promise<CheckResult> {
  const {
    load = (env: string | false) => runAsync(loadAndCheck(file, { ...options, env, readsOutside: false })),
  } = steps;
  const configs = new Map<string, LoadedConfig>();
  const diagnostics = new Map<string, readonly DetailedDiagnostic[]>();
  const loadOne = async (name: string): Promise<void> => {
    diagnostics.set(name, []);
    try {
      configs.set(name, await load(name !== BASE && name));
    } catch (error) {
      diagnostics.set(name, diagnosticsOf(error));
    }
  };
  await loadOne(options.env || BASE);
  if (options.env === undefined) {
    for (const name of otherEnvironments(file, options, configs.get(BASE))) await loadOne(name);
  }
  const environments = [...diagnostics.keys()];
  for (const config of configs.values()) for (const check of CONFIG_CHECKS) check(config);
  const hasEveryEnvironment = options.env === undefined && configs.size === environments.length;
  if (hasEveryEnvironment) for (const check of APP_CHECKS) check([...configs.values()]);
  await steps.inspect?.(configs);
  for (const [name, loaded] of configs) {
    diagnostics.set(name, await checkDeployment(loaded, options, steps).catch(diagnosticsOf));
  }

  // A `???` that every environment fills in is doing its job.
  const isFilledIn = ({ code, environments: affected }: Finding): boolean =>
    code === 'missing-value' && environments.length > 1 && affected.every((name) => name === BASE);
  const findings = gatherFindings(diagnostics).filter((finding) => steps.strict ?? !isFilledIn(finding));
  return { environments, configs, findings: findings.map((finding) => redact(finding, configs.values())) };
}

/** Masks secrets in an import error: a module may throw the value of a variable that any environment has read. */
function redact(finding: Finding, configs: Iterable<LoadedConfig>): Finding {
  const { detail, message, hint } = finding;
  if (detail?.kind !== 'import-failed') return finding;
  const secrets = [...configs].map(({ outside }) => outside.secrets);
  const mask = (text: string): string => secrets.reduce((rest, known) => known.redact(rest), text);
  const masked = message.slice(0, detail.thrownFrom) + mask(message.slice(detail.thrownFrom));
  return { ...finding, message: masked, hint: mask(hint) };
}

function diagnosticsOf(error: unknown): readonly DetailedDiagnostic[] {
  if (error instanceof ConfigError) return detailedIn(error);
  throw error;
}

// What is wrong with the source itself is reported when it is loaded.
function otherEnvironments(
  file: string | undefined,
  { base }: CheckOptions,
  loaded?: LoadedConfig,
): string[] {
  const { files } = listSources(file, { base, env: false }, {}, new Report());
  const names = listEnvironments(files, loaded?.layers);
  // With no file of its own, production runs on the base.
  if (loaded && !names.includes('production'))
    warnOfUnloadedFiles(loaded.layers, 'production', loaded.report);
  return names;
}
