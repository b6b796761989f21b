import type { ServiceNode } from '../../wiring/wiring.js';
import type { Build } from './build.js';
import { Holder, type Lifetime } from './lifetime.js';

/**
 * The building of one singleton, one request service, or one transient that someone asked for.
 * It holds what was built for it until it succeeds, so that a failure can release exactly that.
 */
export class Resolution extends Holder {
  isOpen = true;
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

  /** Ends it, and hands its resources to `keeper`. With none, they are for whoever asked to release. */
  close(keeper?: Holder): void {
    this.isOpen = false;
    this.outer = undefined;
    this.awaits = undefined;
    if (keeper && this.resources) for (const resource of this.take()) keeper.add(resource);
  }
}
