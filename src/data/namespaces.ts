/** Where a name that was written in `namespace` is looked for: `a.b`, then `a`, then the top, `''`. */
export function enclosingNamespaces(namespace = ''): string[] {
  if (namespace === '') return [''];
  return [namespace, ...enclosingNamespaces(namespace.slice(0, Math.max(0, namespace.lastIndexOf('.'))))];
}

/**
 * The full name that `name` means when it is written in `namespace`: the nearest one that `exists`.
 * Every reference, `extends` and `${param}` is looked up here.
 */
export function lookUp(
  name: string,
  namespace: string,
  exists: (fullName: string) => boolean,
): string | undefined {
  for (const enclosing of enclosingNamespaces(namespace)) {
    const fullName = qualify(enclosing, name);
    if (exists(fullName)) return fullName;
  }
  return undefined;
}

export function qualify(namespace: string, name: string): string {
  return namespace === '' ? name : `${namespace}.${name}`;
}
