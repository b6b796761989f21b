import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { lazy, WirefileError } from 'wirefile';
import { call, instantiate, InstantiationError } from 'wirefile/instantiate';
import { failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

class Box {
  constructor(...args) {
    this.args = args;
  }
}
const box = (keys = {}) => ({ _target_: Box, ...keys });
const argsOf = async (config, options?) => (await instantiate(config, options)).args;

function setEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

describe('instantiate', () => {
  it('is also named call', () => {
    expect(call).toBe(instantiate);
  });

  it('builds targets from ES modules, CommonJS, TypeScript, built-ins, globals and names', async () => {
    const { dir } = project({
      'a.js': 'export class A { static open(n) { return new this(n); } constructor(n) { this.n = n; } }',
      'b.cjs': 'module.exports = ({ n }) => n + 1;',
      'c.ts': 'export default async (n: number): Promise<number> => n * 2;',
    });
    const built = await instantiate(
      [
        { _target_: './a.js#A.open', _args_: [1] },
        { _target_: './b.cjs', n: 1 },
        { _target_: './c.js', _args_: [2] },
        { _target_: 'node:path#posix.join', _args_: ['a', 'b'] },
        { _target_: 'global#Set', _args_: [[1]] },
        { _target_: 'Box' },
        { _target_: 'Join', _args_: ['x', 'y'] },
      ],
      {
        base: pathToFileURL(dir),
        importer: (url) => import(url),
        targets: { Box, Join: lazy(() => import('node:path/posix'), 'join') },
      },
    );
    expect(built).toEqual([{ n: 1 }, 2, 4, 'a/b', new Set([1]), new Box(), 'x/y']);
  });

  it('passes the other keys as one object after the positional arguments, and none if there are none', async () => {
    expect(await argsOf(box({ _args_: [1, 2], a: 3 }))).toEqual([1, 2, { a: 3 }]);
    expect(await argsOf(box({ _recursive_: true, _convert_: 'none', _partial_: false }))).toEqual([]);
  });

  it('replaces _args_ with call-site args, as they are', async () => {
    const given = { _target_: 'nowhere', text: '${x}' };
    const [first, ...rest] = await argsOf(box({ _args_: ['???', { _target_: 'missing' }] }), {
      args: [given],
    });
    expect(first).toBe(given);
    expect(rest).toEqual([]);
  });

  it('merges overrides before it resolves anything, and leaves the config as it was', async () => {
    const config = box({ db: { host: '???', port: 1 }, url: '${db.host}:${db.port}', list: [1], old: 1 });
    const before = JSON.stringify(config);
    const overrides = { db: { host: 'h' }, list: { $append: [2] }, old: { $remove: true } };
    expect(await argsOf(config, { overrides })).toEqual([
      { db: { host: 'h', port: 1 }, url: 'h:1', list: [1, 2] },
    ]);
    expect(JSON.stringify(config)).toBe(before);
    expect(await instantiate({ n: 1 }, { overrides: { _target_: ({ n }) => n + 1 } })).toBe(2);
  });

  it('builds nested nodes inside out, awaiting each', async () => {
    const log = [];
    const step = (name, ...rest) => ({
      _target_: async (...args) => (await Promise.resolve(), log.push(name), [name, ...args]),
      _args_: rest,
    });
    const built = await instantiate({ list: [step('outer', step('a'), { deep: step('b') })], n: null });
    expect(built).toEqual({ list: [['outer', ['a'], { deep: ['b'] }]], n: null });
    expect(log).toEqual(['a', 'b', 'outer']);
  });

  it('passes on an object with then, and does not await it', async () => {
    const query = { then: vi.fn() };
    expect((await argsOf(box({ _args_: [{ _target_: () => query }] })))[0]).toBe(query);
    expect(query.then).not.toHaveBeenCalled();
  });

  it('gives null for null', async () => {
    expect(await instantiate(null)).toBeNull();
  });

  it('leaves nested nodes as data when it is not recursive, with ${…} resolved', async () => {
    const config = box({ n: 1, inner: { _target_: 'nowhere', n: '${n}' } });
    const expected = [{ n: 1, inner: { _target_: 'nowhere', n: 1 } }];
    expect(await argsOf({ ...config, _recursive_: false })).toEqual(expected);
    expect(await argsOf({ ...config, _recursive_: true }, { recursive: false })).toEqual(expected);
  });

  it('reads an instance of a config class at the root by its fields', async () => {
    class Settings {
      _target_ = Box;
      size = 2;
    }
    expect(await argsOf(new Settings())).toEqual([{ size: 2 }]);
  });

  it('keeps __proto__ as a key', async () => {
    const built = await instantiate(JSON.parse('{ "__proto__": { "polluted": true } }'));
    expect(Object.keys(built)).toEqual(['__proto__']);
    expect(built.polluted).toBeUndefined();
  });
});

describe('interpolation', () => {
  it('reads from the root, keeps the type of a whole value, and builds a named node again', async () => {
    const built = await instantiate({
      sizes: [4, 8],
      one: box({ _args_: ['${sizes[1]}', 'x${sizes.0}'] }),
      two: '${one}',
    });
    expect(built.two).toEqual(new Box(8, 'x4'));
    expect(built.two).not.toBe(built.one);
  });

  it('keeps @, escapes and $literal as data', async () => {
    const built = await instantiate({ a: '@db', b: '$${x}', c: { $literal: { _target_: '${x}' } } });
    expect(built).toEqual({ a: '@db', b: '${x}', c: { _target_: '${x}' } });
  });

  it('never reads a variable for nodes, and keeps it out of messages', async () => {
    setEnv('WIREFILE_NODE', '{"_target_":"global#Map"}');
    setEnv('WIREFILE_PASSWORD', 'hunter2-secret');
    expect(await instantiate({ a: '${env.json:WIREFILE_NODE}' })).toEqual({ a: { _target_: 'global#Map' } });
    const refuse = (text) => Promise.reject(new Error(`bad ${text}`));
    const error = await failureOf(instantiate({ _target_: refuse, _args_: ['${env:WIREFILE_PASSWORD}'] }));
    expect(error.message).toBe('config: "refuse" failed: bad ***');
  });
});

describe('partials', () => {
  it('adds positional arguments before the options, and merges a last object over them', async () => {
    const make = await instantiate(box({ _partial_: true, _args_: [1], a: { x: 1, y: 2 } }));
    expect(make().args).toEqual([1, { a: { x: 1, y: 2 } }]);
    expect(make(2).args).toEqual([1, 2, { a: { x: 1, y: 2 } }]);
    expect(make(2, { a: { y: 3 } }).args).toEqual([1, 2, { a: { x: 1, y: 3 } }]);
    expect((await instantiate(box(), { partial: true }))({ a: 1 }, 2).args).toEqual([{ a: 1 }, 2]);
  });

  it('builds nested nodes once, and copies data for each call', async () => {
    const { make } = await instantiate({ make: box({ _partial_: true, inner: box(), list: [] }) });
    const [[first], [second]] = [make().args, make().args];
    expect(first.inner).toBe(second.inner);
    expect(first.list).not.toBe(second.list);
  });

  it('is turned off by the option', async () => {
    expect(await instantiate(box({ _partial_: true }), { partial: false })).toBeInstanceOf(Box);
  });
});

describe('_convert_', () => {
  it.each(['none', 'partial', 'object'])('passes class instances through with %s', async (mode) => {
    const instance = new Box();
    expect((await argsOf(box({ _convert_: mode, instance })))[0].instance).toBe(instance);
  });

  it('makes them plain with all, at any depth, but not built-ins or what was built', async () => {
    const date = new Date();
    const looped = new Box(new Box(date));
    looped.args.push(looped);
    const [{ inner, kept }] = await argsOf(
      box({ inner: box({ _args_: [looped] }), kept: box({ _convert_: 'none', _args_: [looped] }) }),
      { convert: 'all' },
    );
    const [copy] = inner.args;
    expect(inner).toBeInstanceOf(Box);
    expect(copy.args[0]).toStrictEqual({ args: [date] });
    expect(copy.args[1]).toBe(copy);
    expect(kept.args[0]).toBe(looped);
  });
});

describe('mistakes', () => {
  const looped = {};
  looped.self = looped;

  it.each([
    [{ a: { b: '???' } }, 'missing-value', 'a.b', /required/],
    [{ name: 1, a: ['${nmae}'] }, 'unknown-param', 'a[0]', /no key "nmae"[^]*Did you mean "name"/],
    [{ a: '${b}', b: '${a}' }, 'cycle', 'b', /loop/],
    [{ a: '${b' }, 'bad-value', 'a', /not closed/],
    [{ a: '${env:WIREFILE_UNSET}' }, 'missing-env', 'a', /WIREFILE_UNSET/],
    [{ a: { _target_: './nowhere.js' } }, 'unknown-target', 'a', /no module at nowhere\.js/],
    [{ a: [{ _target_: 'node:path#jion' }] }, 'unknown-target', 'a[0]', /Did you mean "join"/],
    [{ a: { _target_: 'node:path#sep' } }, 'bad-value', 'a', /not a class or a function/],
    [{ _target_: 'global#Map.constructor' }, 'not-allowed', '', /refused/],
    [{ _target_: null }, 'bad-value', '', /must be text/],
    [box({ _args_: { a: 1 } }), 'bad-value', '_args_', /must be a list/],
    [box({ _partial_: 'yes' }), 'bad-value', '_partial_', /true or false/],
    [box({ _convert_: 'al' }), 'bad-value', '_convert_', /Did you mean "all"/],
    [{ a: { _targte_: 'x' } }, 'bad-value', 'a._targte_', /Did you mean "_target_"/],
    [{ a: { _args_: [] } }, 'bad-value', 'a', /no "_target_"/],
    ['./a.js', 'bad-value', '', /must be a mapping/],
    [looped, 'limit', 'self.self', /itself/],
  ])('names the key and the cause (%#)', async (config, code, fullKey, message) => {
    const error = await failureOf(instantiate(config));
    expect(error).toBeInstanceOf(InstantiationError);
    expect(error).toBeInstanceOf(WirefileError);
    expect(error).toMatchObject({ code, fullKey, message: expect.stringMatching(message) });
  });

  it('keeps what a target threw as the cause, wrapped once', async () => {
    const cause = new Error('refused');
    const config = box({ pool: [{ _target_: () => Promise.reject(cause) }] });
    const error = await failureOf(instantiate(config));
    expect(error).toMatchObject({ code: 'build-failed', fullKey: 'pool[0]' });
    expect(error.cause).toBe(cause);
  });

  it('names a module that throws, and builds nothing', async () => {
    const { dir } = project({ 'bad.js': 'throw new Error("broken");' });
    const first = vi.fn();
    const error = await failureOf(
      instantiate([{ _target_: first }, { _target_: './bad.js' }], { base: dir }),
    );
    expect(error).toMatchObject({ code: 'import-failed', fullKey: '[1]', cause: { message: 'broken' } });
    expect(error.message).toContain('bad.js');
    expect(first).not.toHaveBeenCalled();
  });

  it('imports nothing if one target is outside allow', async () => {
    const { dir, path } = project({
      'src/a.cjs': 'require("node:fs").writeFileSync(__dirname + "/imported", ""); module.exports = () => 1;',
    });
    const config = [{ _target_: './src/a.cjs' }, { _target_: 'node:os#tmpdir' }];
    expect(await failureOf(instantiate(config, { base: dir, allow: ['./src'] }))).toMatchObject({
      code: 'not-allowed',
      fullKey: '[1]',
    });
    expect(existsSync(path('src/imported'))).toBe(false);
  });

  it.each([
    [box(), { overides: {} }, /Did you mean "overrides"/],
    [{ a: 1 }, { args: [1] }, /needs a "_target_"/],
    [[], { overrides: {} }, /cannot merge into a list/],
  ])('refuses options that it cannot use (%#)', async (config, options, message) => {
    await expect(instantiate(config, options)).rejects.toThrow(message);
  });
});
