import { listEnvironments, listSources } from '../../config/list-sources.js';
import { runAsync } from '../../data/waiting.js';
import { byPlace, type Diagnostic } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import { ConfigError } from '../../errors/wirefile-error.js';
import { externalFinder } from '../../inversify/bridge.js';
import { type LoadedConfig } from '../../load-config.js';
import type { Options } from '../../runtime/options.js';
import { loadProject } from '../load-project.js';
import { identityOf } from '../print-problems.js';
import { withStdoutAside } from '../terminal.js';
import { IMPORT_FAILED } from './check-targets.js';
import { checkDeployment, type Leniency } from './deployment.js';

/** What the config with no environment file is called in a list of environments. */
export const BASE = '(base)';

/**
 * Looks at one environment, and adds what it finds to `loaded.report`, which may hold errors already.
 * Variables, files and resolvers are `unknown` in `loaded`.
 */
export type EnvironmentCheck = (loaded: LoadedConfig) => Promise<void>;

/** The same, for a check that is cheaper when it sees all environments at once. It runs after the others. */
export type JointCheck = (configs: readonly LoadedConfig[]) => Promise<void>;

/** One mistake, however many environments have it. */
export interface Finding extends Diagnostic {
  environments: string[];
}

export interface CheckResult {
  /** Those that were checked. */
  environments: string[];
  findings: Finding[];
}

/** Checks the environment that `options` names, or else the base and every environment. */
export async function checkEnvironments(
  file: string | undefined,
  options: Options,
  checks: readonly EnvironmentCheck[],
  leniency: Leniency,
  checkTogether?: JointCheck,
): Promise<CheckResult> {
  const findExternal = await runAsync(externalFinder(options));
  const environments =
    options.env === undefined ? [BASE, ...environmentsOf(file, options)] : [options.env || BASE];
  const outcomes = new Map<string, LoadedConfig | ConfigError>();
  for (const environment of environments) {
    const load = async (): Promise<LoadedConfig> => {
      const env = environment !== BASE && environment;
      const loaded = await loadProject(file, options, { env, findExternal });
      for (const check of checks) await check(loaded);
      return loaded;
    };
    outcomes.set(environment, await withStdoutAside(load).catch(keepConfigError));
  }
  const configs = [...outcomes.values()].flatMap((one) => (one instanceof ConfigError ? [] : one));
  await checkTogether?.(configs);

  const diagnose = async (loaded: LoadedConfig | ConfigError): Promise<readonly Diagnostic[]> => {
    if (loaded instanceof ConfigError) return loaded.diagnostics;
    const deploy = (): Promise<Diagnostic[]> =>
      checkDeployment(loaded, { ...options, findExternal }, leniency);
    return withStdoutAside(deploy).catch((error: unknown) => keepConfigError(error).diagnostics);
  };
  const found = new Map<string, Finding>();
  for (const [environment, outcome] of outcomes) {
    for (const diagnostic of await diagnose(outcome)) {
      const key = identityOf(diagnostic);
      const finding = found.get(key) ?? { ...diagnostic, environments: [] };
      finding.environments.push(environment);
      found.set(key, finding);
    }
  }
  // A `???` that every environment fills in is doing its job.
  const isFilledIn = ({ code, environments: affected }: Finding): boolean =>
    code === 'missing-value' && environments.length > 1 && affected.every((name) => name === BASE);
  const findings = [...found.values()].filter((finding) => leniency.strict ?? !isFilledIn(finding));
  return { environments, findings: inFileOrder(findings.map((finding) => redact(finding, configs))) };
}

/** What a module throws as it loads may repeat a variable, which any of the environments may have read. */
function redact(finding: Finding, configs: readonly LoadedConfig[]): Finding {
  const [subject = '', ...thrown] = finding.message.split(IMPORT_FAILED);
  if (thrown.length === 0) return finding;
  const mask = (text: string): string =>
    configs.reduce((rest, { outside }) => outside.secrets.redact(rest), text);
  return {
    ...finding,
    message: subject + IMPORT_FAILED + mask(thrown.join(IMPORT_FAILED)),
    hint: mask(finding.hint),
  };
}

function keepConfigError(error: unknown): ConfigError {
  if (error instanceof ConfigError) return error;
  throw error;
}

// What is wrong with the source itself is reported when it is loaded.
function environmentsOf(file: string | undefined, { base }: Options): string[] {
  return listEnvironments(listSources(file, { base, env: false }, {}, new Report()).files);
}

function inFileOrder(findings: Finding[]): Finding[] {
  return findings.sort(byPlace(findings.map(({ file }) => file)));
}
