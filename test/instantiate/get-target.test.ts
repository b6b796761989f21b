import { describe, expect, it } from 'vitest';
import { getClass, getMethod, getObject, getStaticMethod } from 'wirefile/instantiate';
import { project } from '../support/project.js';

const BODY = `
  class Shape { static make() { return new this(); } static sides() { return 4; } }
  const area = () => 6;
  const limits = { most: 3 };`;
const FILES = {
  'shapes.js': `${BODY} export { Shape, area, limits };`,
  'shapes.cjs': `${BODY} module.exports = { Shape, area, limits };`,
  'shapes.mts': `${BODY} export type Size = number; export { Shape, area, limits };`,
};

describe.each(Object.keys(FILES))('targets in %s', (name) => {
  const optionsFor = () => ({
    base: project(FILES).dir,
    importer: name.endsWith('ts') ? (url) => import(url) : undefined,
  });

  it('gives classes, functions and values', async () => {
    const options = optionsFor();
    const Shape = await getClass(`./${name}#Shape`, options);
    expect((await getMethod(`./${name}#area`, options))()).toBe(6);
    expect((await getMethod(`./${name}#Shape.make`, options))()).toBeInstanceOf(Shape);
    expect(await getStaticMethod(`./${name}#Shape.sides`, options)).toBe(Shape.sides);
    expect(await getObject(`./${name}#limits.most`, options)).toBe(3);
  });

  it('says what it found instead', async () => {
    const options = optionsFor();
    await expect(getClass(`./${name}#area`, options)).rejects.toThrow(
      `"./${name}#area" is a function, not a class`,
    );
    await expect(getMethod(`./${name}#Shape`, options)).rejects.toThrow('is a class, not a function');
    await expect(getMethod(`./${name}#limits`, options)).rejects.toThrow('is a value, not a function');
    await expect(getObject(`./${name}#limit`, options)).rejects.toThrow('Did you mean "limits"?');
  });
});

it('gives built-ins, with a native static bound to its class', async () => {
  expect(await getClass('global#Map')).toBe(Map);
  expect(await getMethod('global#Math.max')).toBe(Math.max);
  expect(await (await getMethod('global#Promise.all'))([1])).toEqual([1]);
});
