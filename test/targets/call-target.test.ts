import { EventEmitter } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { failureOf } from '../support/errors.js';
import { targetProject } from '../support/targets.js';

async function build(code, keys = {}) {
  const app = targetProject({ x: { target: './x.cjs#X', ...keys } }, { 'x.cjs': `'use strict';\n${code}` });
  return (await app.open()).getAsync('x');
}

describe('with no kind', () => {
  it.each([
    ['a class', 'exports.X = class { constructor() { this.how = "new"; } };'],
    ['a bound class', 'class X { how = "new" }; exports.X = X.bind(null);'],
    ['a class behind a proxy', 'exports.X = new Proxy(class { how = "new" }, {});'],
    ['a function with methods', 'function x() {}; x.prototype.how = "new"; exports.X = x;'],
    [
      'a function that inherits',
      'function x() {}; Object.setPrototypeOf(x.prototype, { how: "new" }); exports.X = x;',
    ],
    ['a capitalised function that sets this', 'function X() { this.how = "new"; }; exports.X = X;'],
    [
      'a nameless function that sets this, exported with a capital',
      'exports.X = function () { this.how = "new"; };',
    ],
  ])('%s gets new', async (_, code) => {
    expect((await build(code)).how).toBe('new');
  });

  it.each([
    ['an arrow function', 'exports.X = () => "called";'],
    ['a function', 'exports.X = function make() { return "called"; };'],
    ['a capitalised function that returns its result', 'exports.X = function X() { return "called"; };'],
    [
      'a nameless function that reads its module',
      'exports.word = "called"; exports.X = function () { return this.word; };',
    ],
    ['an async function', 'exports.X = async function X() { return "called"; };'],
    ['a bound function', 'exports.X = function make() { return this; }.bind("called");'],
  ])('%s is called', async (_, code) => {
    expect(await build(code)).toBe('called');
  });

  it('a generator function is called', async () => {
    expect([...(await build('exports.X = function* X() { yield 1; };'))]).toEqual([1]);
  });

  it.each([[{ a: 1 }], [[1]], ['text'], [0], [null]])('%j is a value', async (value) => {
    expect(await build(`exports.X = ${JSON.stringify(value)};`)).toEqual(value);
  });

  it('a mock is used as what it wraps', async () => {
    const Class = vi.fn(class {});
    const container = await createContainer({
      services: { a: { target: Class }, b: { target: vi.fn(() => 'called') } },
    });
    expect(container.get('a')).toBeInstanceOf(Class);
    expect(container.get('b')).toBe('called');
  });

  it('built-ins and well-known packages are each built the right way', async () => {
    const services = {
      events: 'node:events#EventEmitter',
      map: 'global#Map',
      date: 'global#Date',
      symbol: 'global#Symbol',
      uuid: 'node:crypto#randomUUID',
      logger: 'pino',
      app: 'fastify',
      pool: 'pg#Pool',
      express: 'express',
    };
    const app = targetProject(services, { 'pg.js': "export { Pool } from 'pg';" }, [
      'pino',
      'fastify',
      'pg',
      'express',
    ]);
    const container = await app.open();
    expect(container.get('events')).toBeInstanceOf(EventEmitter);
    expect(container.get('map')).toBeInstanceOf(Map);
    expect(container.get('date')).toBeInstanceOf(Date);
    expect(container.get('symbol')).toBeTypeOf('symbol');
    expect(container.get('uuid')).toHaveLength(36);
    expect(container.get('logger').level).toBe('info');
    expect(container.get('app').hasRoute({ method: 'GET', url: '/' })).toBe(false);
    expect(container.get('express').get('x-powered-by')).toBe(true);
    expect(container.get('pool')).toBeInstanceOf((await app.importFile('pg.js')).Pool);
  });
});

describe('kind', () => {
  const EITHER = 'exports.X = function X() { return { isNew: new.target !== undefined }; };';

  it('overrules what would be inferred', async () => {
    expect(await build(EITHER, { kind: 'class' })).toEqual({ isNew: true });
    expect(await build(EITHER, { kind: 'factory' })).toEqual({ isNew: false });
    expect(await build(EITHER, { kind: 'value' })).toBeTypeOf('function');
  });

  it('fails, naming the service, when the export cannot be used that way', async () => {
    expect(await failureOf(build('exports.X = 1;', { kind: 'class' }))).toMatchObject({
      serviceId: 'x',
      message: expect.stringMatching(/not a function|not a class/),
    });
  });
});
