import { describe, expect, it } from 'vitest';
import { captureWarnings, containerOfFiles } from '../support/config.js';
import { diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

/** Each config as JSON, which is also YAML. All but `services` and those with a dot in their name are modules. */
const files = (configs) =>
  Object.fromEntries(
    Object.entries(configs).map(([name, keys]) => [
      `${name}.yaml`,
      JSON.stringify(name === 'services' || name.includes('.') ? keys : { module: name, ...keys }),
    ]),
  );
const importing = (...names) => ({ imports: names.map((name) => `./${name}.yaml`) });
const named = (...ids) => Object.fromEntries(ids.map((id) => [id, { value: id }]));

const MODULES = {
  platform: { exports: ['log'], params: { url: 'local' }, services: { log: { value: '${url}' } } },
  host: {
    ...importing('platform'),
    exports: ['steps', 'save'],
    services: { ...named('auth', 'save'), steps: { value: ['@auth', '@log', '@save'] } },
  },
};

describe('an edit of a list in another module', () => {
  const editing = (edit, own = {}) =>
    files({
      ...MODULES,
      plugin: { ...importing('host'), services: { ...own, 'host.steps': { value: edit } } },
      services: importing('plugin'),
    });

  it.each([
    ['@platform.log', ['auth', 'new', 'local', 'save']],
    ['@host.save', ['auth', 'local', 'new', 'save']],
    ['@save', ['auth', 'local', 'new', 'save']],
  ])('finds %s by the service that it means', async (before, expected) => {
    expect((await containerOfFiles(editing({ $append: ['new'], before }))).get('host.steps')).toEqual(
      expected,
    );
  });

  it("does not take the editing module's own service for the host's of the same name", async () => {
    const { config } = project(editing({ $remove: ['@auth'] }, named('auth')));
    expect(await diagnosticsOf(config)).toMatchObject([
      {
        code: 'bad-value',
        message: '"$remove" names "@auth", which is not in the list',
        hint: expect.stringContaining('"@host.auth"'),
      },
    ]);
  });

  it.each([[{ $remove: ['@host.auth'] }], [{ $remove: ['@auth'] }], [{ $append: [1], after: '@host.auth' }]])(
    'cannot name a private service, as %j does',
    async (edit) => {
      expect(await diagnosticsOf(project(editing(edit)).config)).toMatchObject([
        { code: 'private-service', hint: expect.stringContaining('exports: [steps, save, auth]') },
      ]);
    },
  );

  it('can name a service that is itself removed', async () => {
    const services = { 'host.save': { $remove: true }, 'host.steps': { value: { $remove: ['@host.save'] } } };
    const container = await containerOfFiles(
      files({ ...MODULES, services: { ...importing('host'), services } }),
    );
    expect(container.get('host.steps')).toEqual(['auth', 'local']);
  });
});

describe('a key that is meant for a module', () => {
  const url = { params: { 'platform.url': 'far' } };
  const log = { services: { 'platform.log': { value: 'far' } } };
  const withPlugin = (keys) => ({ plugin: keys, services: importing('host', 'plugin') });
  const inProduction = (keys) => ({ 'platform.production': keys, services: importing('host') });
  const boot = async (configs) => {
    const warnings = captureWarnings();
    const container = await containerOfFiles(files({ ...MODULES, ...configs }), {
      envVars: { NODE_ENV: 'production' },
    });
    return [container.get('platform.log'), warnings];
  };

  it.each([
    [{ 'my.settings': url, services: importing('my.settings', 'host') }, /set before the module "platform"/],
    [withPlugin(url), /is "plugin.platform.url"[^]*import the module "platform"/],
    [
      withPlugin({ ...importing('host'), ...log }),
      /is "plugin.platform.log"[^]*import the module "platform"/,
    ],
    [inProduction(url), /does not change "platform.url"[^]*as "url"/],
    [inProduction(log), /does not change "platform.log"[^]*as "log"/],
  ])('gets a warning if it does not reach the module: %j', async (configs, warning) => {
    expect(await boot(configs)).toEqual(['local', [expect.stringMatching(warning)]]);
  });

  it.each([
    [{ 'my.settings': url, services: importing('host', 'my.settings') }, 'far'],
    [withPlugin({ ...importing('platform'), ...url, ...log }), 'far'],
    [inProduction({ params: { url: 'far' } }), 'far'],
    [withPlugin({ params: { platform: { url: 'own' } }, services: named('platform.client') }), 'local'],
  ])('gets none if it does, or if it is a name of its own: %j', async (configs, value) => {
    expect(await boot(configs)).toEqual([value, []]);
  });
});
