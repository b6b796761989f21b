import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { diagnosticsOf } from '../support/errors.js';
import { noting, packageFiles, targetProject } from '../support/targets.js';

const allow = ['./src', 'kit', '@acme/kit', 'node:events'];
const SEVEN = 'export default 7;';

function layout(services, files = {}) {
  const app = targetProject(services, {
    'package.json':
      '{ "type": "module", "imports": { "#in": "./src/x.js", "#out": "./private/x.js", "#os": "os" } }',
    'src/x.js': SEVEN,
    'src/..x/x.js': SEVEN,
    'src/token': 'public',
    'src-old/x.js': noting('src-old', SEVEN, '..'),
    'private/x.js': noting('private', SEVEN, '..'),
    'private/token': 'private',
    'private/services.yaml': 'services: { hidden: { value: 1 } }',
    ...packageFiles('src/node_modules/vendored', { 'index.js': SEVEN }),
    ...packageFiles(
      'node_modules/kit',
      { 'index.js': SEVEN, 'deep.js': SEVEN, 'services.yaml': 'services: { x: { target: ./deep.js } }' },
      { exports: undefined, main: 'index.js' },
    ),
    ...packageFiles('node_modules/kit/node_modules/nested', { 'index.js': SEVEN }),
    ...packageFiles('node_modules/kit-extra', { 'index.js': SEVEN }),
    ...packageFiles('node_modules/@acme/kit', { 'index.js': SEVEN }),
    ...packageFiles('node_modules/@acme/other', { 'index.js': SEVEN }),
    ...files,
  });
  symlinkSync(app.path('private'), app.path('src/door'));
  symlinkSync(app.path('private/x.js'), app.path('src/link.js'));
  symlinkSync(app.path('private/x.js'), app.path('node_modules/kit/link.js'));
  symlinkSync(app.path('src'), app.path('shortcut'));
  return app;
}

async function expectRefused(app, options = {}) {
  expect(await diagnosticsOf(app.config, { allow, preload: true, ...options })).toMatchObject([
    { code: 'not-allowed', line: expect.any(Number) },
  ]);
  expect(app.loaded).toEqual([]);
}

describe('allow', () => {
  it.each([
    './src/x.js',
    './src/x',
    './private/../src/x.js',
    './shortcut/x.js',
    './src/..x/x.js',
    '#in',
    'kit',
    'kit/deep.js',
    '@acme/kit',
  ])('lets %s through', async (target) => {
    expect((await layout({ x: target }).open({ allow })).get('x')).toBe(7);
  });

  it.each([
    './private/x.js',
    './private/absent.js',
    './src/../private/x.js',
    './src-old/x.js',
    './src/link.js',
    './src/link',
    './src/link.ts',
    './src/door/x.js',
    './src/node_modules/vendored/index.js',
    '#out',
    '#os',
    'kit-extra',
    'kit/link.js',
    'kit/../kit-extra/index.js',
    'kit/%2e%2e/kit-extra/index.js',
    'kit/node_modules/nested/index.js',
    './node_modules/kit-extra/index.js',
    '@acme/other',
    'node:os',
    'os',
    'global#Map',
  ])('refuses %s before anything is imported', async (target) => {
    await expectRefused(layout({ x: target }));
  });

  it('refuses absolute paths, file URLs and inline services alike', async () => {
    const app = layout({});
    for (const service of [
      { target: app.path('private/x.js') },
      { target: `${pathToFileURL(app.path('src'))}/%2e%2e/private/x.js` },
      { value: [{ $inline: { target: './private/x.js' } }] },
    ]) {
      app.write('services.yaml', JSON.stringify({ services: { x: service } }));
      await expectRefused(app);
    }
  });

  it('takes a built-in with or without "node:", and globals once "global" is listed', async () => {
    const app = layout({ a: 'events#EventEmitter', b: 'node:os#EOL', c: 'global#Map' });
    const container = await app.open({ allow: ['node:events', 'os', 'global'] });
    expect(container.ids.map((id) => typeof container.get(id))).toEqual(['object', 'string', 'object']);
  });

  it('leaves only the targets option when it is empty', async () => {
    await expectRefused(layout({ x: './src/x.js' }), { allow: [] });
    expect((await layout({ x: 'Seven' }).open({ allow: [], targets: { Seven: () => 7 } })).get('x')).toBe(7);
  });

  it('starts at the entry file, and follows a listed symlink', async () => {
    const app = layout({}, { 'config/app.yaml': 'services: { x: { target: ../src/x.js } }' });
    expect((await createContainer(app.path('config/app.yaml'), { allow: ['../shortcut'] })).get('x')).toBe(7);
  });

  it('judges where remap leads', async () => {
    await expectRefused(layout({ x: './src/x.js' }), { remap: { './src': './private' } });
  });

  it('cannot be set by a config', async () => {
    const app = layout(
      {},
      { 'services.yaml': 'allow: [./private]\nservices: { x: { target: ./private/x.js } }' },
    );
    expect(await diagnosticsOf(app.config, { allow })).toMatchObject([
      { code: 'schema' },
      { code: 'not-allowed' },
    ]);
  });

  it.each([
    './private/services.yaml',
    './src/door/services.yaml',
    './src/../private/*.yaml',
    './src/door/*.yaml',
  ])('refuses to import %s', async (path) => {
    await expectRefused(layout({}, { 'services.yaml': `imports: ['${path}']` }));
  });

  it('holds inside an imported config', async () => {
    await expectRefused(
      layout(
        {},
        {
          'services.yaml': 'imports: [./src/more.yaml]',
          'src/more.yaml': 'services: { x: { target: ../private/x.js } }',
        },
      ),
    );
  });

  it("lets an allowed package's config use that package's files", async () => {
    const app = layout({}, { 'services.yaml': 'imports: [kit/services.yaml]' });
    expect((await app.open({ allow })).get('x')).toBe(7);
  });

  it('takes one subpath of a package without the rest', async () => {
    const options = { allow: ['kit/deep.js'] };
    expect((await layout({ x: 'kit/deep.js' }).open(options)).get('x')).toBe(7);
    await expectRefused(layout({ x: 'kit' }), options);
  });

  it('covers ${file:…}', async () => {
    expect((await layout({ x: { value: '${file:./src/token}' } }).open({ allow })).get('x')).toBe('public');
    for (const path of ['./private/token', './src/door/token', './src/../private/token'])
      await expectRefused(layout({ x: { value: `\${file:${path}}` } }));
  });
});

describe.each(['constructor', 'prototype', '__proto__'])('the name %s', (name) => {
  it.each([
    ['an export', { target: `./src/x.js#${name}` }],
    ['a member', { target: `./src/x.js#default.${name}.name` }],
    ['a member of a global', { target: `global#Map.${name}` }],
    ["a service's method", { target: `@other#${name}` }],
    ['a member of a reference', { value: `@other#a.${name}` }],
    ['a hook', { target: './src/x.js', calls: [name] }],
    ['a hook in full', { target: './src/x.js', dispose: { method: name } }],
    ['a property', { target: './src/x.js', properties: { [name]: 1 } }],
  ])('is refused as %s, with no allow too', async (_, x) => {
    const { config } = targetProject({ x, other: { value: {} } }, { 'src/x.js': SEVEN });
    expect(await diagnosticsOf(config)).toMatchObject([{ message: expect.stringContaining(name) }]);
  });
});
