/** An export of a module that has been located. */
export interface ModuleTarget {
  kind: 'module';
  /** As the config wrote it. */
  text: string;
  /** A `file:` URL of the real path, or a `node:` name. In compiled output, a key of its `modules`. */
  url: string;
  member: readonly string[];
}

/** A name that the `targets` option must hold. */
export interface NamedTarget {
  kind: 'named';
  text: string;
}

export interface GlobalTarget {
  kind: 'global';
  text: string;
  member: readonly string[];
}

/** The class or function itself, from a config object. */
export interface DirectTarget {
  kind: 'direct';
  text: string;
  value: unknown;
}

/** Something that the registry can load. */
export type Target = ModuleTarget | NamedTarget | GlobalTarget | DirectTarget;

/** How a target is used: with `new`, called, or taken as it is. */
export type Kind = 'class' | 'factory' | 'value';

export function directTarget(value: { name: string }): DirectTarget {
  return { kind: 'direct', text: value.name || '(anonymous)', value };
}
