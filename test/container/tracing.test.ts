import { SpanStatusCode } from '@opentelemetry/api';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { HttpServer, scopePerRequest } from 'wirefile/http';
import { failureOf } from '../support/errors.js';
import { deferred, never, tick, wire } from '../support/services.js';

const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();
const tracer = provider.getTracer('test');
beforeEach(() => exporter.reset());

/** A query as an instrumented driver makes it: a span under whichever one is active. */
async function query(name) {
  await tick();
  tracer.startSpan(name).end();
}

const inSpan = (name, work) => tracer.startActiveSpan(name, (span) => work().finally(() => span.end()));

async function finishedSpans() {
  await tick();
  await provider.forceFlush();
  return exporter.getFinishedSpans();
}

/** Each span as the names from its root down to it. */
async function paths() {
  const spans = await finishedSpans();
  const byId = new Map(spans.map((span) => [span.spanContext().spanId, span]));
  const pathOf = ({ name, parentSpanContext: parent }) =>
    parent ? `${pathOf(byId.get(parent.spanId))} > ${name}` : name;
  return spans.map(pathOf).sort();
}

const tx = {
  target: () => ({ query }),
  scope: 'request',
  calls: [{ method: 'query', args: ['BEGIN'] }],
  onSuccess: { method: 'query', args: ['COMMIT'] },
  onFailure: { method: 'query', args: ['ROLLBACK'] },
};

describe('the tracer option', () => {
  it('makes an active span for the start, the disposal, each singleton and each hook', async () => {
    const hook = (text) => ({ method: 'query', args: [text] });
    const container = await wire(
      {
        db: { target: () => query('connect').then(() => ({})) },
        part: { target: () => ({}), scope: 'transient' },
        worker: {
          target: () => ({ query }),
          args: ['@db', '@part'],
          calls: [hook('prepare')],
          start: hook('poll'),
          stop: hook('flush'),
        },
      },
      { tracer },
    );
    await container.start();
    container.get('worker');
    await container.dispose();
    expect(await paths()).toEqual([
      'wirefile dispose',
      'wirefile dispose > wirefile stop worker',
      'wirefile dispose > wirefile stop worker > flush',
      'wirefile start',
      'wirefile start > wirefile build worker',
      'wirefile start > wirefile build worker > prepare',
      'wirefile start > wirefile build worker > wirefile build db',
      'wirefile start > wirefile build worker > wirefile build db > connect',
      'wirefile start > wirefile start worker',
      'wirefile start > wirefile start worker > poll',
    ]);
  });

  it('puts the queries of each HTTP request, and its commit or rollback, in the trace of that request', async () => {
    const [arrived, rolledBack] = [deferred(), deferred()];
    const handle = async ({ url }, response) => {
      await container.getAsync('tx');
      await query('SELECT');
      if (url === '/left') {
        // The handler fails from outside its own async context, as in the callback of a pool's socket.
        arrived.resolve(() => response.writeHead(500).end(rolledBack.resolve));
      } else response.end();
    };
    const app = () => {
      const scoped = scopePerRequest(container);
      return (request, response) =>
        scoped(request, response, () => inSpan(`GET ${request.url}`, () => handle(request, response)));
    };
    const server = {
      target: HttpServer,
      args: ['@app', { host: '127.0.0.1' }],
      start: 'listen',
      stop: 'close',
    };
    const container = await wire({ tx, app: { target: app }, server }, { tracer });
    await container.start();
    onTestFinished(() => container.dispose());
    const { url } = container.get('server');
    const answers = Promise.all(['/ok', '/left'].map(async (path) => (await fetch(url + path)).status));
    (await arrived.promise)();
    expect(await answers).toEqual([200, 500]);
    await rolledBack.promise;
    await container.dispose();

    expect((await paths()).filter((path) => path.includes('GET'))).toEqual([
      'GET /left',
      'GET /left > BEGIN',
      'GET /left > SELECT',
      'GET /left > wirefile onFailure tx',
      'GET /left > wirefile onFailure tx > ROLLBACK',
      'GET /ok',
      'GET /ok > BEGIN',
      'GET /ok > SELECT',
      'GET /ok > wirefile onSuccess tx',
      'GET /ok > wirefile onSuccess tx > COMMIT',
    ]);
  });

  const refuse = (password) => {
    throw new TypeError(`${password} was refused`);
  };
  const failing = { method: 'refuse', args: ['${env:PASSWORD}'] };
  const target = () => ({ refuse, never });

  it.each([
    [{ target: refuse, args: failing.args, eager: true }, ['wirefile build it', 'wirefile start']],
    [
      { target: async (...args) => refuse(...args), args: failing.args, eager: true },
      ['wirefile build it', 'wirefile start'],
    ],
    [{ target, start: failing }, ['wirefile start it', 'wirefile start']],
    [{ target, stop: failing, eager: true }, ['wirefile stop it', 'wirefile dispose']],
  ])('records a failure with secrets masked (%#)', async (service, names) => {
    const container = await wire({ it: service }, { tracer, envVars: { PASSWORD: 'hunter2' } });
    await failureOf(container.start().then(() => container.dispose()));
    const failed = (await finishedSpans()).filter(({ status }) => status.code === SpanStatusCode.ERROR);
    expect(failed.map(({ name }) => name)).toEqual(names);
    expect(failed[0].attributes).toEqual({ 'wirefile.service': 'it' });
    expect(failed[0].events[0].attributes).toMatchObject({
      'exception.type': 'TypeError',
      'exception.message': expect.stringContaining('*** was refused'),
    });
    expect(JSON.stringify(failed.map(({ status, events }) => [status, events]))).not.toContain('hunter2');
  });

  it('ends the span of a hook that times out', async () => {
    const container = await wire({ it: { target, stop: { method: 'never', timeout: 1 } } }, { tracer });
    container.get('it');
    await failureOf(container.dispose());
    const [, { name, status }] = await finishedSpans();
    expect([name, status.message]).toEqual(['wirefile stop it', 'timed out after 1 ms']);
  });

  it('leaves get() synchronous, and does not await a service that is a promise or has "then"', async () => {
    const [thenable, promise] = [{ then: () => expect.unreachable() }, never()];
    const container = await wire(
      { builder: { target: () => thenable }, later: { value: promise } },
      { tracer },
    );
    expect(container.get('builder')).toBe(thenable);
    expect(container.get('later')).toBe(promise);
    expect(await paths()).toEqual(['wirefile build builder', 'wirefile build later']);
  });

  it('must be a tracer, and not its provider', async () => {
    expect((await failureOf(wire({}, { tracer: provider }))).message).toContain('getTracer');
  });
});
