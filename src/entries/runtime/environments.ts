import { nearEnvironment } from '../../errors/near-environment.js';
import { Report } from '../../errors/report.js';
import { warn } from '../../errors/warn.js';
import { type EnvOptions, readEnvVars } from '../../wiring/evaluate/env-vars.js';

/** What `wirefile compile` knew of the config's environments. */
export interface CompiledEnvironments {
  /** Those whose files are not in the plan. */
  lacking: readonly string[];
  /** The one whose files are. */
  used?: string;
  /** Somebody named it, or the base config. Staging may then rightly run with NODE_ENV=production. */
  isChosen: boolean;
}

/** Warns if the variables ask for an environment that the container was compiled without. */
export function warnOfEnvironment(
  { lacking, used, isChosen }: CompiledEnvironments,
  options: EnvOptions,
): void {
  const variables = readEnvVars(options, new Report());
  const variable = isChosen || variables.WIREFILE_ENV ? 'WIREFILE_ENV' : 'NODE_ENV';
  const name = variables[variable]?.trim() ?? '';
  const meant = name && name !== used ? nearEnvironment(name, lacking) : undefined;
  if (meant === undefined) return;
  const otherwise =
    variable === 'NODE_ENV' ? 'with --env "" if the base config is meant' : 'unset the variable';
  warn(
    `${variable} is "${name}", but this container was compiled without the file for "${meant}". ` +
      `Run "wirefile compile" with --env ${meant}, or ${otherwise}.`,
  );
}
