import { statSync } from 'node:fs';
import { checkEnvironments } from '../../check/check-environments.js';
import { EDITOR_CHECKS } from '../../check/checks.js';
import type { Finding } from '../../check/findings.js';
import { isPathLike } from '../../data/file-paths.js';
import { nearest } from '../../errors/suggest.js';
import type { LoadedConfig } from '../../load-config.js';
import type { AllowList } from '../../targets/locate/allow.js';
import { isServiceId } from '../../targets/names.js';
import { type Answer, OutsideValues } from '../../wiring/evaluate/outside-values.js';
import type { Workspace } from '../workspace/workspace.js';
import type { AppDiagnostic } from './problem.js';

/** What `wirefile check` finds without importing, less what the editor cannot know. */
export async function checkApp(workspace: Workspace, entry: string): Promise<AppDiagnostic[]> {
  const load = (env: string | false): Promise<LoadedConfig> => {
    const loaded = workspace.load(entry, env);
    // The editor's variables are not those that the app will run with.
    loaded.report.mute('missing-env');
    return Promise.resolve({ ...loaded, outside: new Withheld({}) });
  };
  const findExternal = workspace.externalFinder(entry);
  const inspect = (configs: ReadonlyMap<string, LoadedConfig>): Promise<void> => {
    for (const config of configs.values()) for (const check of EDITOR_CHECKS) check(config);
    return Promise.resolve();
  };
  const { environments, findings } = await checkEnvironments(entry, { findExternal }, { load, inspect });
  return findings
    .filter((finding) => !mayBeInTargets(finding, entry, workspace))
    .map((finding) => ({
      ...finding,
      file: finding.file ?? entry,
      entry,
      onlyIn: finding.environments.length < environments.length ? finding.environments : undefined,
    }));
}

/** It reads nothing, so that defaults are checked and no secret is ever in the server's hands. */
class Withheld extends OutsideValues {
  override file(path: string, allow: AllowList | undefined, isSecret: boolean): Answer {
    return isThere(path) ? { state: 'pending' } : super.file(path, allow, isSecret);
  }

  /** Code supplies resolvers. Only what looks like a built-in lookup gone wrong is taken for a mistake. */
  override resolver(name: string, key: string): Answer {
    const isMistake = key.startsWith('-') || nearest(name, ['env', 'file', 'path']) !== undefined;
    return isMistake ? super.resolver(name, key) : { state: 'pending' };
  }
}

function isThere(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** A lone name is how `targets` is mostly used. Where code passes that option, any name that is no path may be. */
function mayBeInTargets(finding: Finding, entry: string, workspace: Workspace): boolean {
  const { code, file, path = '', fix } = finding;
  if (code !== 'unknown-target' || file === undefined || !/\.(target|subclassOf)$/.test(path)) return false;
  const source = workspace.files.get(file);
  const written = source.slice(source.offsetsOf(finding)).replace(/^['"]|['"]$/g, '');
  if (isPathLike(written) || /^(#|node:|global#)|\$\{/.test(written)) return false;
  return (isServiceId(written) && fix?.kind !== 'respell') || workspace.codeOptionsOf(entry).hasTargets;
}
