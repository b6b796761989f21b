import type { Secrets } from '../../errors/secrets.js';
import type { Rereader } from '../../wiring/evaluate/rereader.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { Result } from './box.js';
import { Lifetime } from './lifetime.js';
import type { Service } from './service.js';

/** A scope with no `key` has one set, whose key is `undefined`. */
export type SetKey = string | number | undefined;

/** One set of a named scope's services, such as those of one tenant. It owns them as a request scope owns its own. */
export class ScopeSet extends Lifetime {
  readonly instances = new Map<Service, Result>();
  /** How many open requests use it. */
  users = 0;
  /** It is given to no new request, and is disposed when the last one that uses it ends. */
  isRetired = false;
  /** When its last request ended, if the scope has `idle`. */
  lastUsedAt = 0;
  /** Its neighbours in the order of use. */
  older: ScopeSet | undefined;
  newer: ScopeSet | undefined;
  idleTimer: NodeJS.Timeout | undefined;
  ageTimer: NodeJS.Timeout | undefined;
  /** What it has read from files and resolvers. Both are made on first use. */
  rereader: Rereader | undefined;
  secrets: Secrets | undefined;

  /** `member` is any service of the scope, from which the scope's name and the service that is its key follow. */
  constructor(
    readonly member: ServiceNode,
    readonly key: SetKey,
    readonly openRereader: (set: ScopeSet) => Rereader,
  ) {
    super(undefined);
  }

  override get isRoot(): boolean {
    return false;
  }
}
