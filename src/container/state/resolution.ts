import type { ServiceNode } from '../../wiring/wiring.js';
import type { Build } from './build.js';
import type { Lifetime } from './lifetime.js';
import { Owner } from './owner.js';

/**
 * The building of one singleton, one request service, or one transient that someone asked for.
 * It owns what is built for that service until the service is ready, so that a failure releases exactly that.
 */
export class Resolution extends Owner {
  /** The builds that its own code asked for while it was being built. */
  awaits: Build[] | undefined;

  /** `outer` is the resolution that is waiting for this one. */
  constructor(
    readonly node: ServiceNode,
    readonly lifetime: Lifetime,
    public outer: Resolution | undefined,
  ) {
    super();
  }

  override track(work: Build | Promise<void>): void {
    super.track(work);
    this.lifetime.track(work);
  }

  override close(): void {
    this.isClosed = true;
    this.outer = undefined;
    this.awaits = undefined;
  }
}
