import { describe, expect, it } from 'vitest';
import { createContainer, createContainerSync, loadPlan } from 'wirefile';
import { runCli } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { captureWarnings, containerOfFiles } from '../support/config.js';
import { diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

const mail = {
  'parts/mail.yaml': 'services: { mailer: { value: console } }',
  'parts/mail.production.yaml': 'services: { mailer: { value: smtp } }',
};
const importing = (entry, more = {}) => ({ ...mail, 'services.yaml': `imports: [${entry}]`, ...more });
const asking = (more) => importing('{ path: ./parts/mail.yaml, environments: true }', more);
const production = { envVars: { NODE_ENV: 'production' } };

describe('an import with environments: true', () => {
  it.each([
    [{}, 'console'],
    [{ envVars: { NODE_ENV: 'test' } }, 'console'],
    [production, 'smtp'],
    [{ envVars: { WIREFILE_ENV: 'production' } }, 'smtp'],
    [{ env: 'production' }, 'smtp'],
  ])('with %j gives %s, from a file, an object and a plan', async (given, expected) => {
    const warnings = captureWarnings();
    const { config, dir } = project(asking());
    const options = { envVars: {}, ...given };
    const object = { imports: [{ path: './parts/*.yaml', environments: true }] };
    const containers = [
      createContainerSync(config, options),
      await createContainer(object, { ...options, base: dir }),
      await createContainer(await loadPlan(config, options)),
    ];
    expect(containers.map((container) => container.get('mailer'))).toEqual([expected, expected, expected]);
    expect(warnings).toEqual([]);
  });

  it('loads the file right after its own, in its namespace, and under the importer', async () => {
    const files = {
      'services.yaml': `
        imports: [{ path: ./a.yaml, as: eu, environments: true }]
        params: { eu.last: importer }
      `,
      'a.yaml': 'params: { first: own, last: own }',
      'a.production.json': '{ "params": { "first": "production", "last": "production" } }',
    };
    const container = await containerOfFiles(files, production);
    expect(container.param('eu')).toEqual({ first: 'production', last: 'importer' });
  });

  it('works for a file that was imported before without it', async () => {
    const warnings = captureWarnings();
    const files = importing('./parts/mail.yaml, { path: ./parts/mail.yaml, environments: true }');
    expect([(await containerOfFiles(files, { env: 'production' })).get('mailer'), warnings]).toEqual([
      'smtp',
      [],
    ]);
  });

  it('has its environments offered for a misspelt one', async () => {
    const warnings = captureWarnings();
    const { config } = project(asking());
    expect(await diagnosticsOf(config, { env: 'prodution' })).toMatchObject([
      { code: 'file-not-found', hint: expect.stringContaining('Did you mean "production"?') },
    ]);
    await createContainer(config, { envVars: { NODE_ENV: 'prod' } });
    expect(warnings).toEqual([expect.stringContaining('Did you mean "production"?')]);
  });

  it('has its environments checked and compiled', async () => {
    const { dir } = project(asking({ 'parts/mail.staging.yaml': "services: { mailer: '@nope' }" }));
    const { status, stdout, stderr } = await runCli(dir, ['check']);
    expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(/mail\.staging\.yaml:1.*"nope"/)]);
    const { load } = await compiled(asking(), { args: ['--env', 'production'] });
    expect((await load()).get('mailer')).toBe('smtp');
  });
});

describe('an environment file beside an import that does not ask for it', () => {
  const warning = /mail\.production\.yaml is not loaded.*environments: true/s;
  const load = async (files, options) => {
    const warnings = captureWarnings();
    return [(await containerOfFiles(files, options)).get('mailer'), warnings];
  };

  it.each(['./parts/mail.yaml', './parts/*.yaml'])('gets a warning: %s', async (entry) => {
    expect(await load(importing(entry), production)).toEqual(['console', [expect.stringMatching(warning)]]);
  });

  it.each([{}, { 'services.production.yaml': '' }])('gets one from check, with %j', async (more) => {
    const { dir } = project(importing('./parts/mail.yaml', more));
    const { status, stdout, stderr } = await runCli(dir, ['check']);
    expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(warning)]);
  });

  it('gets none in another environment, with environments: false, or if something else loads it', async () => {
    const byHand = importing('./parts/mail.yaml', {
      'services.production.yaml': 'imports: [./parts/mail.production.yaml]',
    });
    const declined = importing('{ path: ./parts/mail.yaml, environments: false }');
    expect(await load(importing('./parts/mail.yaml'), {})).toEqual(['console', []]);
    expect(await load(declined, production)).toEqual(['console', []]);
    expect(await load(byHand, production)).toEqual(['smtp', []]);
    const { stdout, stderr } = await runCli(project(byHand).dir, ['check']);
    expect(stdout + stderr).not.toContain('not loaded');
  });
});
