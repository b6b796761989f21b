import type { Invoices } from '@acme/billing';
import type { Products } from '@acme/catalog';
import fastify, { type FastifyInstance, type FastifyRequest } from 'fastify';
import type { Container } from 'wirefile';
import { fastifyScopes, healthHandler } from 'wirefile/http';

const headers = { type: 'object', required: ['x-tenant'] };
const body = { type: 'object', required: ['product'], properties: { product: { type: 'string' } } };

/** The app outlives every request, so `invoices` gives it the service of the current request's tenant. */
export function createApp(
  container: Container,
  products: Products,
  invoices: () => Promise<Invoices>,
): FastifyInstance {
  const app = fastify();
  // A real app takes the tenant from the signed-in user, and not from a header that anyone can send.
  app.register(
    fastifyScopes(container, (request: FastifyRequest) => ({
      'platform.tenantId': request.headers['x-tenant'],
    })),
  );

  const ready = healthHandler(container);
  app.get('/ready', (request, reply) => ready(request.raw, reply.hijack().raw));

  app.get('/products', () => products.list());
  app.get('/invoices', { schema: { headers } }, async () => (await invoices()).list());
  app.post<{ Body: { product: string } }>(
    '/invoices',
    { schema: { headers, body } },
    async (request, reply) => {
      const invoice = await (await invoices()).create(request.body.product);
      return reply.code(201).send(invoice);
    },
  );
  return app;
}
