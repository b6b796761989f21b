import { createContainer } from 'wirefile';
import type { Checkout } from './checkout.js';
import { legacyModule } from './legacy-module.js';

const container = await createContainer(new URL('../services.yaml', import.meta.url), {
  modules: [legacyModule],
});

try {
  const checkout = await container.getAsync<Checkout>('checkout');
  console.log(`1 item costs ${checkout.buy(1, 100)}`);
  // Code that still expects an Inversify container gets the same services.
  console.log(`10 items cost ${container.inversify.get<Checkout>('checkout').buy(10, 100)}`);
} finally {
  await container.dispose();
}
