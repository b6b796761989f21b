// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { runCli } from '../support/cli.js';
import { dedent, project } from '../support/project.js';

const files = {
  'services.yaml': `
    imports: [{ path: ./billing/services.yaml, as: billing }]
    params:
      db: { url: '\${env:DB_URL}', max: 5 }
    services:
      db:
        target: ./db.js#Db
        args: { url: '\${db.url}', max: '\${db.max}', ssl: false }
        tags: [storage]
        description: "The main\\ndatabase\\e[2J"
      store: '@db'
      timed: { target: ./db.js#Timed, decorates: db, args: ['@inner'] }
      user: { provided: true, scope: request }
      limits: { value: { max: '???' } }`,
  'services.production.yaml': `
    params:
      db.max: 50
    services:
      db:
        args: { ssl: true }
        tags: { $append: [live] }
      billing.invoices:
        scope: transient`,
  'billing/services.yaml': `
    services:
      rates: { value: 1 }
      invoices:
        target: ./invoices.js
        scope: singleton
        args: [{ $inline: { target: global#Array, args: ['@rates'] } }, { $lazy: db }]`,
  'db.js': 'process.exit(9);',
  'billing/invoices.js': 'process.exit(9);',
};
const show = async (args, env = {}, given = files) => {
  const { status, stdout, stderr } = await runCli(project(given).dir, args, env);
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
};

describe('list', () => {
  it('shows a row for each service, with no variable set and no target imported', async () => {
    expect(await show(['list'])).toBe(
      dedent(`
        ID                SCOPE      TARGET                 NEEDS                 TAGS     DESCRIPTION
        billing.rates     singleton  (value)
        billing.invoices  singleton  ./billing/invoices.js  billing.rates, timed
        db                singleton  ./db.js#Db                                   storage  The main database\uFFFD[2J
        store             alias      @db                    timed
        timed             singleton  ./db.js#Timed          db
        user              request    (provided)
        limits            singleton  (value)
        `),
    );
  });

  it('gives JSON', async () => {
    const { services } = JSON.parse(await show(['list', '--format', 'json', '--env', 'production']));
    expect(services[2]).toMatchObject({ id: 'db', target: './db.js#Db', tags: ['storage', 'live'], line: 5 });
  });
});

describe('explain', () => {
  it('gives the file and line that set each key and each param behind it', async () => {
    const text = (await show(['explain', 'db', '--env', 'production'])).replace(/ {2,}/g, ' ');
    expect(text).toBe(
      dedent(`
        db (singleton, decorated by timed)
         target ./db.js#Db services.yaml:6
         args.url \${db.url} services.yaml:7
         args.max \${db.max} services.yaml:7
         args.ssl true services.production.yaml:5 overrides services.yaml:7
         tags[0] storage services.yaml:8
         tags[1] live services.production.yaml:6
         description "The main\\ndatabase\\u001b[2J" services.yaml:9

        Params
         db.url \${env:DB_URL} services.yaml:3
         db.max 50 services.production.yaml:2 overrides services.yaml:3

        From outside
         \${env:DB_URL} not set

        Needs: nothing
        Needed by: timed
        `),
    );
  });

  it('follows a service into its namespace and its inline services', async () => {
    const args = ['explain', 'services.yaml', 'billing.invoices', '--env', 'production', '--format', 'json'];
    const { keys, needs } = JSON.parse(await show(args));
    expect(keys).toContainEqual({
      key: 'scope',
      value: 'transient',
      source: 'services.production.yaml:8',
      overrides: ['billing/services.yaml:5'],
    });
    expect(keys).toContainEqual(
      expect.objectContaining({ key: 'args[0].$inline.args[0]', value: '@billing.rates' }),
    );
    expect(needs).toEqual([
      { id: 'billing.rates', how: 'argument' },
      { id: 'timed', how: 'lazy' },
    ]);
  });

  it('explains an alias and a --set', async () => {
    expect(await show(['explain', 'store'])).toMatch(/alias +@db +services\.yaml:10/);
    expect(await show(['explain', 'db', '--set', 'db.max=1'])).toMatch(
      /db\.max +1 +--set +overrides services\.yaml:3/,
    );
  });

  it("shows a variable's value only with --reveal", async () => {
    const env = { DB_URL: 'hidden.example' };
    expect(await show(['explain', 'db'], env)).toMatch(/^ {2}\$\{env:DB_URL\} +set$/m);
    expect(await show(['explain', 'db', '--reveal'], env)).toMatch(/\$\{env:DB_URL\} +hidden\.example/);
  });

  it('offers the nearest id', async () => {
    const { status, stderr } = await runCli(project(files).dir, ['explain', 'stroe']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('Did you mean "store"?')]);
  });
});

describe('config', () => {
  it('prints the merged config, the same as YAML and as JSON', async () => {
    const config = parse(await show(['config', '--env', 'production']));
    expect(config).toEqual(JSON.parse(await show(['config', '--env', 'production', '--format', 'json'])));
    expect(config.params).toEqual({ db: { url: '${env:DB_URL}', max: 50 } });
    expect(config.services).toMatchObject({
      db: { args: { ssl: true, max: '${db.max}' }, tags: ['storage', 'live'] },
      store: '@db',
      'billing.invoices': { target: './billing/invoices.js', scope: 'transient' },
    });
  });

  it("names by path a package that only an imported file can reach, and keeps a namespace's schema", async () => {
    const given = {
      'services.yaml': 'imports: [{ path: ./sub/x.yaml, as: sub }]',
      'sub/x.yaml': `
        params: { n: 1 }
        paramsSchema: { properties: { n: { $ref: '#/definitions/count' } }, definitions: { count: { type: integer } } }
        services: { a: { target: near#A }, b: { target: node:events#EventEmitter } }`,
      'sub/node_modules/near/index.js': 'exports.A = class {};',
    };
    const text = await show(['config'], {}, given);
    expect(parse(text).services).toEqual({
      'sub.a': { target: './sub/node_modules/near/index.js#A' },
      'sub.b': { target: 'node:events#EventEmitter' },
    });
    const { stdout } = await runCli(project({ ...given, 'services.yaml': text }).dir, [
      'check',
      '--set',
      'sub.n=x',
    ]);
    expect(stdout).toContain('params.sub.n must be integer');
  });

  it('writes autoloaded services out, with their paths from the entry file', async () => {
    const given = {
      'services.yaml': 'imports: [./sub/x.yaml]',
      'sub/x.yaml': 'autoload: [{ from: ./rules, service: { tags: [rule] } }]',
      'sub/rules/short.js': "console.log('noise'); export class Short {}",
    };
    const { stdout } = await runCli(project(given).dir, ['config']);
    expect(parse(stdout)).toEqual({
      services: { short: { target: './sub/rules/short.js#Short', tags: ['rule'] } },
    });
  });

  it('warns when one file cannot say where a path from a variable starts', async () => {
    const { dir } = project({
      'services.yaml': 'imports: [./sub/x.yaml]',
      'sub/x.yaml': "params: { data: '${path:${env:DATA:-./data}}' }",
    });
    const { stdout, stderr } = await runCli(dir, ['config']);
    expect(stdout).toContain('${path:${env:DATA:-./sub/data}}');
    expect(stderr).toContain('it starts at ./sub/');
  });

  it('refuses to turn a number into null for JSON', async () => {
    const { status, stderr } = await runCli(project({ 'services.yaml': 'params: { most: .inf }' }).dir, [
      'config',
      '--format',
      'json',
    ]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('Use --format yaml')]);
  });
});

describe('secrets', () => {
  const given = {
    'services.yaml': `
      params:
        pw: hidden1
        inUrl: hidden2
        secrets: { jwt: hidden3, pin: 4242 }
      services:
        apiToken: { value: hidden4 }
        db:
          target: global#Object
          args:
            password: \${pw}
            url: postgres://\${env:DB_USER:-app}:hidden5@host/db
            other: postgres://app:\${inUrl}@host/db
            dsn: host=db password=hidden6
            auth: \${env:DB_PASSWORD:-hidden7}
            raw: { $literal: { token: hidden8 } }
            all: \${secrets}
            fromFile: \${file:./key}
            fromEnv: \${env:PLAIN}
            tokenStore: '@apiToken'`,
    key: 'hidden9',
  };
  const env = { PLAIN: 'hidden0' };

  it.each(['config', 'config --format json', 'explain db', 'explain apiToken', 'list', 'check'])(
    'are not shown by %s',
    async (line) => {
      expect(await show(line.split(' '), env, given)).not.toMatch(/hidden|4242/);
    },
  );

  it('leave the names of lookups and services to be read', async () => {
    expect(parse(await show(['config'], env, given)).services.db.args).toMatchObject({
      password: '${pw}',
      url: 'postgres://${env:DB_USER:-app}:***@host/db',
      auth: '${env:DB_PASSWORD:-***}',
      tokenStore: '@apiToken',
    });
  });

  it('are all shown by config --reveal', async () => {
    const text = await show(['config', '--reveal'], env, given);
    expect(new Set(text.match(/hidden\d/g)).size).toBe(10);
    expect(parse(text)['x-revealed']).toMatchObject({
      '${env:PLAIN}': 'hidden0',
      '${file:./key}': 'hidden9',
    });
  });
});
