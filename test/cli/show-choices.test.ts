// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { parse } from 'yaml';
import { runCli } from '../support/cli.js';
import { dedent, project } from '../support/project.js';

const files = {
  'services.yaml': `
    imports: [{ path: ./shop/services.yaml, as: shop, environments: true }]
    services:
      user: { target: global#Array, args: ['@shop.cache', '@?shop.metrics', '@shop.reader'] }`,
  'shop/services.yaml': `
    defaults: { tags: [part] }
    params: { measured: '\${env.bool:METRICS:-false}' }
    services:
      base: { abstract: true, target: ./parts.js#Part, args: { size: 1, name: base }, scope: transient }
      small: { extends: base, args: { name: small } }
      metrics: { target: ./parts.js#Part, when: '\${measured}' }
      cache:
        select: \${env:CACHE:-memory}
        description: The cache
        cases:
          memory: { extends: base }
          redis: { target: ./parts.js#Part, args: { url: '\${env?:URL}', token: hidden } }
          shared: '@small'
      timed:
        select: \${env:CACHE:-memory}
        decorates: small
        cases: { memory: '@inner', redis: '@inner', shared: { target: global#Array, args: ['@inner'] } }
      log:
        target: ./parts.js#Part
        scope: request
        outsideScope: '@small'
        onSuccess: { method: note, args: ['@small'] }
        onFailure: note
        tags: { $replace: [] }
      reader:
        target: ./parts.js#read
        args: [{ $lazy: log, as: proxy }, { $lazyAsync: small, as: promise }, { $taggedMap: part, as: lazy }]`,
  'shop/services.live.yaml': 'services:\n  cache: { cases: { redis: { args: { token: hidden2 } } } }',
  'services.live.yaml': '',
  'shop/parts.js': `
    export class Part {
      constructor(options) { this.options = options; }
      note() {}
    }
    export const read = async (proxy, promise, map) => [proxy.options, await promise, Object.keys(map)];`,
};

async function show(...args) {
  const { status, stdout, stderr } = await runCli(project(files).dir, args);
  // "log" has every key of a request service, so that each is shown. Two of those keys draw a warning together.
  const headings = stderr.match(/^\S.*/gm);
  expect([status, headings]).toEqual([
    0,
    [expect.stringContaining('has an outcome hook and "outsideScope"')],
  ]);
  return stdout;
}

const squeezed = (text) => text.replace(/ {2,}/g, ' ');

describe('templates and choices', () => {
  it('list shows each case and each condition, and no template', async () => {
    const text = squeezed(await show('list'));
    expect(text).toContain(
      dedent(`
        ID SCOPE TARGET NEEDS WHEN TAGS DESCRIPTION
        shop.small transient ./shop/parts.js#Part part
        shop.metrics singleton ./shop/parts.js#Part \${shop.measured} part
        shop.cache select \${env:CACHE:-memory} The cache
        shop.cache[memory] transient ./shop/parts.js#Part part
        shop.cache[redis] singleton ./shop/parts.js#Part part
        shop.cache[shared] alias @shop.small shop.timed
        `),
    );
    const { services } = JSON.parse(await show('list', '--format', 'json'));
    expect(services.slice(1, 4)).toMatchObject([
      { when: '${shop.measured}' },
      { kind: 'select', select: '${env:CACHE:-memory}' },
      { caseOf: { id: 'shop.cache', name: 'memory' } },
    ]);
  });

  it('explain says what comes from defaults and from a template', async () => {
    expect(squeezed(await show('explain', 'shop.small'))).toContain(
      dedent(`
        shop.small (transient, extends base, decorated by shop.timed)
         tags[0] part shop/services.yaml:1 from defaults
         target ./shop/parts.js#Part shop/services.yaml:4
         args.size 1 shop/services.yaml:4
         args.name small shop/services.yaml:5
        `),
    );
    const { status, stderr } = await runCli(project(files).dir, ['explain', 'shop.base']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('It is abstract')]);
  });

  it('explain shows a select with its cases, one case, and the variables behind a choice', async () => {
    const text = squeezed(await show('explain', 'shop.cache', '--env', 'live'));
    expect(text).toContain('args.token *** shop/services.live.yaml:2 overrides shop/services.yaml:12\n');
    expect(text).toContain(' cases.shared @shop.small shop/services.yaml:13\n');
    expect(text).toContain(' ${env:CACHE} not set\n ${env?:URL} not set\n');
    expect(await show('explain', 'shop.cache[redis]')).toContain('Needed by: shop.cache (case)');
    expect(await show('explain', 'shop.metrics')).toMatch(/\$\{env\.bool:METRICS\} +not set/);
  });

  it('config prints a file that gives the same container for every choice', async () => {
    const { dir, path, config, write } = project(files);
    const { stdout } = await runCli(dir, ['config', '--reveal', '--env', 'live']);
    write('printed.yaml', stdout);
    expect(parse(stdout).services['shop.log']).toMatchObject({
      outsideScope: '@shop.small',
      onSuccess: { method: 'note', args: ['@shop.small'] },
      onFailure: 'note',
    });
    const meaningOf = async (source, options) => {
      const container = await createContainer(source, options);
      return [container.ids, await container.getAsync('user')];
    };
    for (const envVars of [
      {},
      { CACHE: 'redis', METRICS: 'true' },
      { CACHE: 'redis', URL: 'u' },
      { CACHE: 'shared' },
    ]) {
      expect(await meaningOf(path('printed.yaml'), { envVars })).toEqual(
        await meaningOf(config, { envVars, env: 'live' }),
      );
    }
  });
});
