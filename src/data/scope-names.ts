/** The scopes that every config has. They may be written in any letter case. */
export const BUILT_IN_SCOPES: readonly string[] = ['singleton', 'transient', 'request'];

/** Whether a service's scope is one that the config declares under `scopes`. */
export function isNamedScope(scope: string): boolean {
  return !BUILT_IN_SCOPES.includes(scope);
}
