import type { ResolvedName } from './names.js';
import type { NamedType } from './type.js';

/** What Node's own classes extend. Their declarations are in a package that production does not install. */
const PARENTS = new Map([
  ['node:stream#Stream', ['node:events#EventEmitter']],
  ['node:stream#Readable', ['node:stream#Stream']],
  ['node:stream#Writable', ['node:stream#Stream']],
  ['node:stream#Duplex', ['node:stream#Readable', 'node:stream#Writable']],
  ['node:stream#Transform', ['node:stream#Duplex']],
  ['node:stream#PassThrough', ['node:stream#Transform']],
  ['node:net#Socket', ['node:stream#Duplex']],
  ['node:net#Server', ['node:events#EventEmitter']],
  ['node:tls#Server', ['node:net#Server']],
  ['node:http#Server', ['node:net#Server']],
  ['node:https#Server', ['node:tls#Server', 'node:http#Server']],
  ['node:http#Agent', ['node:events#EventEmitter']],
  ['node:https#Agent', ['node:http#Agent']],
  ['node:worker_threads#Worker', ['node:events#EventEmitter']],
]);

export function builtInParents({ id }: NamedType): ResolvedName[] {
  return (PARENTS.get(id) ?? []).map((parent) => {
    const [from = '', ...path] = parent.split('#');
    return { kind: 'outside', from, path };
  });
}
