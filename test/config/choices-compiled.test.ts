import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { compiled } from '../support/compiled.js';
import { failureOf } from '../support/errors.js';

const files = {
  'loud.js': `
    import { writeFileSync } from 'node:fs';
    writeFileSync(new URL('ran', import.meta.url), '');
    export default (url) => ({ url });`,
  'services.yaml': `
    services:
      cache:
        select: \${env:CACHE:-memory}
        cases:
          memory: { value: memory }
          remote:
            target: ./loud.js
            args: ['\${env:URL}']
            argsSchema: { items: [{ minLength: 3 }] }
      metrics: { when: '\${env.bool?:METRICS}', target: ./loud.js, args: ['\${env:URL}'] }
      report: { when: '\${env.bool?:REPORT}', value: ['@metrics'] }
      app: { value: ['@cache', '@?metrics'] }`,
};

describe.each([
  ['a compiled module', []],
  ['a lazy compiled module', ['--lazy']],
])('%s', (_name, args) => {
  it('makes its choices for each container, whatever they were when it was compiled', async () => {
    const { load, path } = await compiled(files, { args, env: { CACHE: 'remote', METRICS: '1' } });
    expect(await (await load()).getAsync('app')).toEqual(['memory', undefined]);
    expect(existsSync(path('ran'))).toBe(args.length === 0);

    const envVars = { CACHE: 'remote', METRICS: '1', URL: 'url' };
    expect(await (await load({ envVars })).getAsync('app')).toEqual([{ url: 'url' }, { url: 'url' }]);
    for (const [wrong, expected] of [
      [{ CACHE: 'disk' }, { code: 'bad-value', hint: 'The cases are "memory", "remote".' }],
      [
        { REPORT: '1', METRICS: '' },
        { code: 'unknown-service', line: 11 },
      ],
      [{ URL: 'u' }, { code: 'schema', path: expect.stringContaining('cases.remote.args') }],
    ]) {
      const { diagnostics } = await failureOf(() => load({ envVars: { ...envVars, ...wrong } }));
      expect(diagnostics).toMatchObject([expected]);
    }
  });
});
