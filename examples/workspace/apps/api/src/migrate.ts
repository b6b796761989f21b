import { createContainer } from 'wirefile';

// `only` leaves out the server and the payments, so this script needs none of their variables.
await using container = await createContainer(new URL('../services.yaml', import.meta.url), {
  only: ['migrate'],
});
const tenants = await container.getAsync<string[]>('migrate');
console.log(`Migrated the shared database, and those of ${tenants.join(' and ')}`);
