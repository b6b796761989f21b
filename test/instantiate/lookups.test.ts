import { describe, expect, it } from 'vitest';
import { instantiate, mergeConfigs } from 'wirefile/instantiate';
import { failureOf } from '../support/errors.js';

const echo = (...args) => args;
const node = (keys = {}) => ({ _target_: echo, ...keys });

describe('a path with dots in front', () => {
  it('names a sibling, and goes up a level for each further dot', async () => {
    const inner = {
      size: 2,
      own: '${.size}',
      up: '${..size}',
      top: '${...size}',
      list: [7, '${.0}', '${..size}'],
    };
    const built = await instantiate({ size: 0, a: { size: 1, inner }, copy: '${a.inner}' });
    expect(built.a.inner).toEqual({ size: 2, own: 2, up: 1, top: 0, list: [7, 7, 2] });
    expect(built.copy).toEqual(built.a.inner);
  });

  it.each([
    [{ size: 1, a: { b: '${.size}' } }, 'Did you mean "..size"?'],
    [{ a: { size: 1, b: '${.szie}' } }, 'Did you mean ".size"?'],
    [{ a: { size: 1, b: '${size}' } }, 'Did you mean ".size"?'],
    [{ size: 1, b: '${..size}' }, 'above the root'],
    [{ a: { b: '${.b}' } }, 'The keys form a loop'],
  ])('is explained in %j', async (config, hint) => {
    await expect(instantiate(config)).rejects.toThrow(hint);
  });
});

describe('the root option', () => {
  const root = {
    lr: 0.1,
    label: 'n${model.size}',
    model: node({ lr: '${lr}', up: '${..lr}', size: 1, own: '${.size}', label: '${label}' }),
    unread: ['???', '${nope}', '${broken', { _target_: 'nowhere' }],
  };

  it('is where a path starts, and sees the overrides', async () => {
    expect(await instantiate(root.model, { root, overrides: { size: 2 } })).toEqual([
      { lr: 0.1, up: 0.1, size: 2, own: 2, label: 'n2' },
    ]);
  });

  it('need not hold the config', async () => {
    expect(await instantiate(node({ lr: '${lr}', n: 1, own: '${.n}' }), { root })).toEqual([
      { lr: 0.1, n: 1, own: 1 },
    ]);
  });

  it.each([
    ['${unread[0]}', 'missing-value', 'root.unread[0]'],
    ['${unread[2]}', 'bad-value', 'root.unread[2]'],
  ])('has its mistakes reported once %s reads them', async (a, code, fullKey) => {
    expect(await failureOf(instantiate({ a }, { root }))).toMatchObject({ code, fullKey });
  });

  it('is offered for a key that names itself', async () => {
    await expect(instantiate(node({ lr: '${lr}' }))).rejects.toThrow(/loop[^]*"root"/);
  });
});

describe('??? in a partial', () => {
  it('is left for the call, among options at any depth and among arguments', async () => {
    const make = await instantiate(
      node({ _partial_: true, _args_: ['???', 2], a: '???', db: { url: '???', max: 1 } }),
    );
    expect(make(1, 3, { a: 4, db: { url: 'u' } })).toEqual([1, 2, 3, { a: 4, db: { url: 'u', max: 1 } }]);
    expect(await failureOf(() => make())).toMatchObject({ code: 'missing-value', fullKey: '_args_[0]' });
    expect(await failureOf(() => make(1, { a: 4 }))).toMatchObject({
      code: 'missing-value',
      fullKey: 'db.url',
    });
    expect((await instantiate(node({ a: '???' }), { partial: true }))({ a: 1 })).toEqual([{ a: 1 }]);
  });

  it.each([
    [{ inner: node({ a: '???' }) }, 'inner.a'],
    [{ list: ['???'] }, 'list[0]'],
    [{ a: '???', b: 'x${a}' }, 'a'],
  ])('is refused where no call could fill it in (%#)', async (keys, fullKey) => {
    expect(await failureOf(instantiate(node({ _partial_: true, ...keys })))).toMatchObject({
      code: 'missing-value',
      fullKey,
    });
  });
});

describe('an optional variable that is unset', () => {
  it('leaves its key out, and the options object in', async () => {
    const unset = '${env?:WIREFILE_UNSET}';
    expect(await instantiate(node({ _args_: [unset], port: unset }))).toStrictEqual([undefined, {}]);
  });
});

describe('what stays as it is', () => {
  class Live {
    method() {}
  }
  class Path extends Array {}

  it('is a node in a plain mapping that is not recursive', async () => {
    const child = { _target_: 'nowhere' };
    expect(await instantiate({ group: { _recursive_: false, child, list: [child] }, other: node() })).toEqual(
      {
        group: { child, list: [child] },
        other: [],
      },
    );
  });

  it('is a live object in overrides, under _convert_: all', async () => {
    const live = new Live();
    const config = node({ _convert_: 'all', written: new Live(), copy: '${deep.list[0]}' });
    const [built] = await instantiate(config, { overrides: { deep: { list: [live] } } });
    expect([built.deep.list[0], built.copy].map((one) => one === live)).toEqual([true, true]);
    expect(built.written).not.toBeInstanceOf(Live);
  });

  it('is an instance of a subclass of Array', async () => {
    const path = Path.of('${x}');
    expect((await instantiate(node({ path })))[0].path).toBe(path);
    expect(mergeConfigs({ path: [1] }, { path }).path).toBe(path);
  });

  it('is a key with dots in overrides that leads nowhere in the config', async () => {
    expect(await instantiate({ group: 'g' }, { overrides: { 'group.id': 1, 'a.b': 2 } })).toEqual({
      group: 'g',
      'group.id': 1,
      'a.b': 2,
    });
  });
});
