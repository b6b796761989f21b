import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { loadConfig } from 'wirefile/autoload';
import { callMethods } from 'wirefile/modules';

class Base {
  checkZ(n) {
    return `base z ${n}`;
  }
  checkShared() {
    return 'base shared';
  }
}

class Child extends Base {
  label = 'child';
  checkLimit = 3;
  checkClass = Base;
  checkA() {
    return `${this.label} a`;
  }
  checkShared() {
    return 'child shared';
  }
  get checkGetter() {
    throw new Error('read');
  }
}

describe('callMethods', () => {
  it.each(['check*', /^check/g, '*'])(
    'calls what matches %s, base class first, each once',
    async (pattern) => {
      expect(await callMethods(new Child(), pattern, 1)).toEqual(['base z 1', 'child shared', 'child a']);
    },
  );

  it('matches whole names', async () => {
    expect(await callMethods(new Child(), 'check?', 1)).toEqual(['base z 1', 'child a']);
    expect(await callMethods(new Child(), 'check')).toEqual([]);
  });

  it('follows marks, and waits for each promise', async () => {
    const log = [];
    await callMethods(
      {
        last: () => log.push('last'),
        never: loadConfig({ load: false })(() => log.push('never')),
        second: loadConfig({ order: 2 })(() => log.push('second')),
        first: loadConfig({ order: -1 })(() => setTimeout(5).then(() => log.push('first'))),
      },
      /./,
    );
    expect(log).toEqual(['first', 'second', 'last']);
  });

  it('ends at the first failure, which it passes on', async () => {
    const [error, b] = [new Error('invalid'), vi.fn(() => 1)];
    await expect(callMethods({ a: () => Promise.reject(error), b }, '*')).rejects.toBe(error);
    expect(b).not.toHaveBeenCalled();
  });

  it('refuses a regular expression written as text, and what has no methods', async () => {
    await expect(callMethods({}, '^check')).rejects.toThrow('must be a RegExp');
    await expect(callMethods({}, 'check.*')).rejects.toThrow('must be a RegExp');
    await expect(callMethods(undefined, '*')).rejects.toThrow('must be an object');
  });
});
