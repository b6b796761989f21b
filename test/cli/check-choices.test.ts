import { describe, expect, it } from 'vitest';
import { project } from '../support/project.js';
import { check } from './check-json.js';

describe('check of choices', () => {
  it('finds the mistakes in cases and services that are not chosen, and asks for none of their variables', async () => {
    const { status, brief } = await check(
      project({
        'services.yaml': `
          services:
            cache:
              select: \${env:CACHE:-memory}
              cases:
                memory: { target: global#Map }
                redis: { target: ./redis.js#Rediss, args: ['\${env:REDIS_URL}'] }
                shared: '@sahred'
                looped: { target: global#Array, args: ['@user'] }
            metrics: { when: '\${env.bool:METRICS:-false}', target: ./redis.js#Redis, args: ['@request'], stop: clsoe }
            request: { provided: true, scope: request }
            user: { target: global#Array, args: ['@cache', '@?metrics'] }`,
        'redis.js': 'export class Redis { close() {} }',
      }),
    );
    expect(status).toBe(1);
    expect(brief.map((line) => line.replace(' (base)', '')).sort()).toEqual([
      expect.stringMatching(/ error cycle$/),
      '6 error unknown-target',
      '7 error unknown-service',
      '9 error captive',
      '9 warning unknown-target',
    ]);
  });

  const conditional = {
    'services.yaml': `
      params: { fixed: true }
      services:
        metrics: { target: global#Map, when: '\${env.bool:METRICS:-true}' }
        always: { target: global#Array, args: ['@metrics'] }
        along: { target: global#Array, args: ['@metrics'], when: '\${env.bool:METRICS:-true}' }
        optional: { target: global#Array, args: ['@?metrics', '@fixed'] }
        fixed: { value: 1, when: '\${fixed}' }`,
  };

  it('warns of a reference that would fail on the other side of a when', async () => {
    const { status, brief, diagnostics } = await check(project(conditional));
    expect([status, brief]).toEqual([0, ['4 warning unknown-service (base)']]);
    expect(diagnostics[0].message).toMatch(/^"always" needs "metrics"/);
  });

  it('makes that one error where the variable is false', async () => {
    const { brief } = await check(project(conditional), [], { METRICS: 'false' });
    expect(brief).toEqual(['4 error unknown-service (base)']);
  });
});
