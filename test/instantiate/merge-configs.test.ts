import { describe, expect, it } from 'vitest';
import { mergeConfigs } from 'wirefile/instantiate';

describe('mergeConfigs', () => {
  it('merges mappings and replaces the rest, resolving nothing', () => {
    const date = new Date();
    const merged = mergeConfigs({ a: { x: 1, y: '${b}' }, b: [1, 2], c: 1 }, null, {
      a: { x: date },
      b: [3],
      c: null,
    });
    expect(merged).toEqual({ a: { x: date, y: '${b}' }, b: [3], c: null });
    expect(merged.a.x).toBe(date);
    expect(mergeConfigs()).toEqual({});
  });

  it('follows $replace, $append and $remove', () => {
    const patch = { a: { $replace: { y: 2 } }, b: { $append: [2] }, c: { $remove: true } };
    expect(mergeConfigs({ a: { x: 1 }, b: [1], c: 1 }, patch)).toEqual({ a: { y: 2 }, b: [1, 2] });
  });

  it('shares no data with its inputs, and changes no prototype', () => {
    const base = { a: { list: [1] } };
    const merged = mergeConfigs(base, JSON.parse('{ "__proto__": { "polluted": true } }'));
    merged.a.list.push(2);
    expect(base).toEqual({ a: { list: [1] } });
    expect(merged.polluted).toBeUndefined();
  });

  it('refuses what it cannot merge', () => {
    expect(() => mergeConfigs({}, [1])).toThrow('must be plain objects');
    expect(() => mergeConfigs({ a: 1 }, { a: { $append: [2] } })).toThrow('not a list');
  });
});
