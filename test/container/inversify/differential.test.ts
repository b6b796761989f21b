// @slow: it tries many random configs.
import fc from 'fast-check';
import { Container } from 'inversify';
import { expect, it } from 'vitest';
import { wire } from '../../support/services.js';
import { apps, makeApp } from './random-app.js';

const numRuns = Number(process.env.PROPERTY_RUNS ?? 300);

/** The objects that `value` reaches, with a number in place of one that has come before. */
function shapeOf(value, seen = new Map()) {
  if (Array.isArray(value)) return value.map((item) => shapeOf(item, seen));
  if (typeof value !== 'object') return value;
  if (seen.has(value)) return seen.get(value);
  seen.set(value, seen.size);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  entries.sort(([a], [b]) => a.localeCompare(b));
  return Object.fromEntries(entries.map(([key, item]) => [key, shapeOf(item, seen)]));
}

/** Makes each `get` in turn, and then `end`s the app. The order of disposal is ours, so the log is sorted. */
async function observe({ made, log }, gets, inversify, getById, end) {
  const results = [];
  for (const { pick, isDirect } of gets) {
    const { id, key, token } = made.at(-1 - (pick % Math.min(made.length, 4)));
    if (key === 'tagged') continue;
    if (key === 'list') results.push(await inversify().getAllAsync(token));
    else if (key === 'named') results.push(await inversify().getAsync(token, { name: id }));
    else if (isDirect || key === 'class' || key === 'local') results.push(await inversify().getAsync(token));
    else results.push(await getById(id, token));
  }
  await end();
  return { graph: shapeOf(results), log: log.toSorted() };
}

it(
  'builds what plain Inversify builds, whichever parts of an app have moved to the config',
  async () => {
    const property = fc.asyncProperty(apps, async ({ parts, gets }) => {
      const plain = makeApp(parts, false);
      const reference = new Container({ parent: plain.parent });
      reference.load(plain.module);
      const expected = await observe(
        plain,
        gets,
        () => reference,
        (_id, token) => reference.getAsync(token),
        () => reference.unbindAllAsync(),
      );

      const mixed = makeApp(parts, true);
      const container = await wire(mixed.services, { modules: [mixed.module], parent: mixed.parent });
      const actual = await observe(
        mixed,
        gets,
        () => container.inversify,
        (id) => container.getAsync(id),
        () => container.dispose(),
      );
      expect(actual).toEqual(expected);
    });
    await fc.assert(property, { seed: 12, numRuns });
  },
  30_000 + numRuns * 50,
);
