import type { ServiceNode } from '../../wiring/wiring.js';
import type { Build } from './build.js';
import type { Lifetime } from './lifetime.js';
import { Owner } from './owner.js';

/**
 * The building of one singleton, one request service, or one transient that someone asked for.
 * It owns what is built for that service until the service is ready, so that a failure releases exactly that.
 */
export class Resolution extends Owner {
  hasFailed = false;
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

  /**
   * A failed resolution still counts while its other builds run on. If one of those asks for the failed service, that
   * is a loop. Without this, each such request would begin the service again, for ever.
   */
  get isRunning(): boolean {
    return !this.isClosed || (this.hasFailed && this.isBusy);
  }

  override close(): void {
    this.isClosed = true;
    this.awaits = undefined;
    if (!this.hasFailed) this.outer = undefined;
  }
}
