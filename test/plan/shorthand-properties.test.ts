// @slow: it tries many random configs.
// Each shorthand must give what the same config gives when it is written out.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConfigError, createContainer, loadPlan } from 'wirefile';
import { captureWarnings, targets } from '../support/config.js';

const check = (property) => fc.assert(property, { seed: 20_261, numRuns: 100, endOnFailure: true });
const some = (keys) => fc.record(keys, { requiredKeys: [] });
const without = (keys, ...names) =>
  Object.fromEntries(Object.entries(keys).filter(([key]) => !names.includes(key)));
const IDS = ['a', 'b', 'c', 'd'];
const each = (define) => fc.record(Object.fromEntries(IDS.map((id, index) => [id, define(id, index)])));

async function orRefusal(action) {
  try {
    return await action();
  } catch (error) {
    if (error instanceof ConfigError) return 'refused';
    throw error;
  }
}

/** All that a caller can see of a container. */
const observe = (source, envVars = {}) =>
  orRefusal(async () => {
    const container = await createContainer(source, { targets, envVars });
    const inScope = (id) => container.runInScope({}, () => [container.get(id), container.get(id)]);
    const services = {};
    for (const id of container.ids) {
      const [[first, again], [inAnother]] = [await inScope(id), await inScope(id)];
      services[id] = { first, isScoped: first === again, isShared: first === inAnother };
    }
    const tagged = await container.runInScope({}, () => container.tagged('t'));
    await container.dispose();
    return { services, tagged };
  });

const scope = fc.constantFrom('singleton', 'transient', 'request');
const tags = fc.constantFrom([], ['t']);

describe('defaults and extends', () => {
  const args = some({ x: fc.nat(3), y: fc.nat(3) });
  const services = each((_id, index) =>
    some({
      extends: fc.constantFrom(undefined, ...IDS.slice(index + 1)),
      abstract: fc.boolean(),
      target: fc.constantFrom('echo', 'other'),
      args,
      scope,
      tags,
    }).map((keys) => (keys.extends ? keys : { target: 'echo', ...keys })),
  );

  function writtenOut({ defaults, services }) {
    const keysOf = (id) => {
      const { extends: parent, ...own } = without(services[id], 'abstract');
      const inherited = parent ? without(keysOf(parent), 'tags') : {};
      const merged = inherited.args && own.args && { args: { ...inherited.args, ...own.args } };
      return { ...defaults, ...inherited, ...own, ...merged };
    };
    const ids = IDS.filter((id) => !services[id].abstract);
    return { services: Object.fromEntries(ids.map((id) => [id, keysOf(id)])) };
  }

  it('give the services that are written out', () =>
    check(
      fc.asyncProperty(fc.record({ defaults: some({ scope, tags }), services }), async (config) => {
        const expected = await observe(writtenOut(config));
        expect(expected).not.toBe('refused');
        expect(await observe(config)).toEqual(expected);
      }),
    ));
});

describe('when and select', () => {
  const ENVIRONMENTS = ['x', 'y'].flatMap((P) =>
    ['x', 'y'].flatMap((Q) => ['0', '1'].map((ON) => ({ P, Q, ON }))),
  );
  const reference = fc.constantFrom(...IDS.flatMap((id) => [`@${id}`, `@?${id}`]), { $tagged: 't' });
  const plain = (name) =>
    fc
      .tuple(fc.oneof(fc.constant([]), fc.array(reference, { maxLength: 1 })), some({ tags }), fc.nat(7))
      .map(([needs, keys, n]) => ({ value: [name, ...needs], scope: n ? 'singleton' : 'request', ...keys }));
  const select = (id) =>
    fc.record({
      select: fc.constantFrom('${env:P}', '${env:Q}'),
      cases: fc.record({ x: plain(`${id}x`), y: plain(`${id}y`) }),
    });
  const services = each((id) =>
    fc
      .tuple(fc.oneof(plain(id), select(id)), fc.nat(3))
      .map(([keys, n]) => (n ? keys : { ...keys, when: '${env.bool:ON}' })),
  );

  function writtenOut(services, envVars) {
    const present = Object.entries(services).filter(([, { when }]) => !when || envVars.ON === '1');
    const chosen = ({ select, cases, ...keys }) => (select ? cases[envVars[select.at(-2)]] : keys);
    return { services: Object.fromEntries(present.map(([id, keys]) => [id, chosen(without(keys, 'when'))])) };
  }

  it('give what was chosen, and a plan is refused exactly when some choice has a loop or a captive', () => {
    const warnings = captureWarnings();
    let plans = 0;
    return check(
      fc.asyncProperty(services, async (services) => {
        warnings.length = 0;
        const plan = await orRefusal(() => loadPlan({ services }));
        const isWarned = warnings.length > 0;
        const refusals = [];
        for (const envVars of ENVIRONMENTS) {
          const expected = await observe(writtenOut(services, envVars));
          if (expected === 'refused') refusals.push(envVars);
          expect(await observe({ services }, envVars)).toEqual(expected);
          if (plan !== 'refused') expect(await observe(structuredClone(plan), envVars)).toEqual(expected);
        }
        // With ON set, every reference has its service.
        expect(plan === 'refused').toBe(refusals.some(({ ON }) => ON === '1'));
        if (plan === 'refused') return;
        plans++;
        if (isWarned) expect(refusals).toHaveLength(ENVIRONMENTS.length / 2);
      }),
    ).then(() => expect(plans).toBeGreaterThan(15));
  });
});
