/** Where a name that was written in `namespace` is looked for: `a.b`, then `a`, then the top, `''`. */
export function enclosingNamespaces(namespace = ''): string[] {
  if (namespace === '') return [''];
  return [namespace, ...enclosingNamespaces(namespace.slice(0, Math.max(0, namespace.lastIndexOf('.'))))];
}

export function qualify(namespace: string, name: string): string {
  return namespace === '' ? name : `${namespace}.${name}`;
}
