import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { instantiate } from 'wirefile/instantiate';

// No key is the start of another, so each place has one path.
const key = fc.constantFrom('a', 'b', 'x.y', '0');
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.integer(), fc.constantFrom('text', null, false)),
    fc.array(tie('data'), { maxLength: 3 }),
    fc.dictionary(key, tie('data'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

/** Every place inside `value`, with a copy of `value` that has `next` there. */
function placesIn(value, next, inBrackets) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, item]) => {
    const step = Array.isArray(value) && inBrackets ? `[${name}]` : `.${name}`;
    const withItem = (changed) =>
      Array.isArray(value) ? value.with(Number(name), changed) : { ...value, [name]: changed };
    return [
      { path: step, expected: withItem(next) },
      ...placesIn(item, next, inBrackets).map((inner) => ({
        path: step + inner.path,
        expected: withItem(inner.expected),
      })),
    ];
  });
}

describe('a path to any place in random params', () => {
  it('changes that place alone, and reads it back, by every way in', async () => {
    const property = fc.asyncProperty(data, fc.nat(), fc.boolean(), async (value, pick, inBrackets) => {
      const places = placesIn(value, 'new', inBrackets);
      fc.pre(places.length > 0);
      const { path, expected } = places[pick % places.length];
      const params = { it: value, copy: `\${it${path}}` };
      const given = { [`it${path}`]: 'new' };
      const containers = [
        await createContainer({ params }, { params: given }),
        await createContainer([{ params }, { params: given }]),
        await createContainer(await loadPlan({ params }), { params: given }),
      ];
      for (const container of containers) {
        expect(['it', 'copy', `it${path}`].map((name) => container.param(name))).toEqual([
          expected,
          'new',
          'new',
        ]);
      }
      expect(await instantiate(params, { overrides: given })).toEqual({ it: expected, copy: 'new' });
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 100) });
  });
});
