import { createContainer } from 'wirefile';

export const provided = { provided: true, scope: 'request' };

/** A container whose `db` is one for each tenant. Opening and closing one is written in `log`. */
export async function tenants(limits = { max: 10 }, services = {}, options = {}) {
  const log = [];
  const open = (tenant) => {
    log.push(`open ${tenant}`);
    return { tenant, end: () => void log.push(`close ${tenant}`) };
  };
  const db = { target: open, args: ['@tenantId'], scope: 'tenant', dispose: 'end' };
  const config = {
    scopes: { tenant: { key: 'tenantId', ...limits } },
    services: { tenantId: provided, db, ...services },
  };
  const container = await createContainer(config, { envVars: {}, ...options });
  const use = (tenantId, id = 'db') => container.runInScope({ tenantId }, (scope) => scope.getAsync(id));
  return { container, log, use };
}
