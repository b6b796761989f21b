import { ContainerModule } from 'inversify';
import { LaunchDiscount } from './discounts.js';
import { Ledger } from './ledger.js';

/** The bindings that have not moved to services.yaml yet. */
export const legacyModule = new ContainerModule(({ bind }) => {
  bind(Ledger).toSelf().inSingletonScope();
  bind('discount').to(LaunchDiscount);
});
