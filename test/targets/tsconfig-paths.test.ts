import { describe, expect, it } from 'vitest';
import { diagnosticsOf } from '../support/errors.js';
import { packageFiles, targetProject } from '../support/targets.js';

const where = (name) => `export const where = '${name}';`;
const json = JSON.stringify;
const PATHS = {
  '@/*': ['./src/*'],
  '~/*': ['./absent/*', './src/*'],
  '#lib/*': ['./src/*'],
  kit: ['./src/x'],
};
const FILES = { 'tsconfig.json': json({ compilerOptions: { paths: PATHS } }), 'src/x.js': where('src') };

describe("the tsconfig's paths", () => {
  it.each(['@/x.js#where', '@/x.ts#where', '~/x', '#lib/x#where', 'kit#where'])(
    'lead %s to its file',
    async (x) => {
      expect((await targetProject({ x }, FILES).open()).get('x')).toBe('src');
    },
  );

  it('give way to a package of that name', async () => {
    const app = targetProject(
      { x: 'kit#where' },
      { ...FILES, ...packageFiles('node_modules/kit', { 'index.js': where('package') }) },
    );
    expect((await app.open()).get('x')).toBe('package');
  });

  const base = { 'config/base.json': json({ compilerOptions: { paths: { '@/*': ['../src/*'] } } }) };
  it.each([
    ['a base', { ...base, 'tsconfig.json': '{ "extends": "./config/base", /* comment */ }' }],
    [
      'a base, beside one that is not installed',
      { ...base, 'tsconfig.json': json({ extends: ['@tsconfig/node20', './config/base'] }) },
    ],
    [
      'a reference',
      {
        'tsconfig.json': json({ files: [], references: [{ path: './app.json' }] }),
        'app.json': json({ include: ['src'], compilerOptions: { baseUrl: 'src', paths: { '@/*': ['*'] } } }),
      },
    ],
  ])('may come from %s', async (_case, files) => {
    expect((await targetProject({ x: '@/x' }, { ...FILES, ...files }).open()).get('x')).toBe('src');
  });

  it('are followed by remap and allow, with no sources there', async () => {
    const app = targetProject(
      { x: '~/x' },
      { 'tsconfig.json': FILES['tsconfig.json'], 'dist/x.js': where('dist') },
    );
    const remap = { './src': './dist' };
    expect((await app.open({ remap, allow: ['./dist'] })).get('x')).toBe('dist');
    expect(await diagnosticsOf(app.config, { remap, allow: ['./src'] })).toMatchObject([
      { code: 'not-allowed' },
    ]);
  });

  it.each([
    ['@/usres', { ...FILES, 'src/users.js': '' }, /Did you mean "@\/users"/],
    ['@/nothing', FILES, /Check "paths" in .*tsconfig\.json/],
    ['~/x', {}, /Add it to "paths"/],
    ['~/x', { 'tsconfig.json': '{ "extends": "absent" }' }, /tsconfig\.json could not be read: .*absent/],
  ])('explain %s when it leads nowhere', async (x, files, hint) => {
    expect(await diagnosticsOf(targetProject({ x }, files).config)).toMatchObject([
      { code: 'unknown-target', hint: expect.stringMatching(hint) },
    ]);
  });
});
