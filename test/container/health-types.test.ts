// @slow: it runs the compiler.
import { expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

it("the options and healthHandler fit OpenTelemetry's and Node's types", async () => {
  const compilerOptions = {
    module: 'NodeNext',
    types: ['node'],
    strict: true,
    noEmit: true,
    skipLibCheck: true,
  };
  const main = `
    import { createServer } from 'node:http';
    import { createServer as createHttp2Server } from 'node:http2';
    import { trace } from '@opentelemetry/api';
    import { type Container, createContainer, disposeOnSignal } from 'wirefile';
    import { healthHandler } from 'wirefile/http';

    declare const typed: Container<{ db: string }>;
    const dotenv = ['.env', { path: '.env.local', optional: true, expand: true }];
    await createContainer('services.yaml', { tracer: trace.getTracer('app'), drainDelay: '5s', dotenv });
    // @ts-expect-error: a provider is no tracer
    await createContainer('services.yaml', { tracer: trace.getTracerProvider() });
    createServer(healthHandler(typed));
    createHttp2Server(healthHandler(typed));
    disposeOnSignal(typed, { log: console.warn });
    export const error: string | undefined = (await typed.health()).checks.db?.error;
    // @ts-expect-error: there is no such state
    if (typed.state === 'running') throw new Error();`;
  const files = { 'tsconfig.json': JSON.stringify({ compilerOptions }), 'main.ts': main };
  const { dir } = project(files, ['wirefile', 'typescript', '@types/node', '@opentelemetry/api']);
  expect(await runNode(['node_modules/typescript/bin/tsc'], { cwd: dir })).toMatchObject({
    status: 0,
    stdout: '',
  });
});
