import { describe, expect, it } from 'vitest';
import { captureWarnings } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { appOf, AUTOWIRE, fieldsOf, names, SCAN } from './app.js';
import { argumentsOf, packageFiles, taking } from './taking.js';

const MAILERS = `export interface Mailer {}
export class FakeMailer implements Mailer {}
export class Smtp implements Mailer {}`;

describe('of equal candidates', () => {
  it('the one that is named like the parameter is chosen', async () => {
    expect(await argumentsOf(MAILERS, 'smtp: Mailer, { fakeMailer }: { fakeMailer?: Mailer }')).toEqual([
      'Smtp',
      { fakeMailer: 'FakeMailer' },
    ]);
  });

  it.each(['mail.', 'my-'])('its prefix %s does not count', async (prefix) => {
    const app = appOf(`autoload: [{ from: ./src, scan: true, prefix: ${prefix} }]`, {
      'all.ts': `${MAILERS}\nexport class A { constructor(readonly smtp: Mailer) {} }`,
    });
    expect(await fieldsOf(app, `${prefix}a`)).toEqual({ smtp: 'Smtp' });
  });

  it('a name beats no better candidate, and settles nothing if two have it', async () => {
    const written = (id) => `${id}: { target: ./src/all.js#Smtp }`;
    expect(await argumentsOf(MAILERS, 'fakeMailer: Mailer', { services: written('real') })).toEqual(['Smtp']);
    const services = `${written('a.main')}\n  ${written('b.main')}`;
    expect((await taking(MAILERS, 'main: Mailer', { services }).error()).code).toBe('ambiguous');
  });

  it('the hint does not offer a test double', async () => {
    const { hint } = await taking(MAILERS, 'mailer: Mailer').error();
    expect(hint).toMatch(/bind: \{ mailer: '@smtp' \}\n.*"fakeMailer" is a test double.*"excludes"/);
  });

  it('the hint points to select if they have conditions, and so does the error for one that is off', async () => {
    const services = "smtp: { when: '${env.bool:REAL:-false}' }";
    expect((await taking(MAILERS, 'mailer: Mailer', { services }).error()).hint).toContain('"select"');
    expect((await taking(MAILERS, 'mailer: Smtp', { services }).error()).hint).toContain('"select"');
  });
});

describe('a scanned HTTPClient', () => {
  const sources = {
    'all.ts': `export class HTTPClient { constructor(readonly url = 'default') {} }
      export class HTTPError { constructor(status: number) {} }
      export class Api { constructor(readonly client: HTTPClient) {} }`,
  };
  const open = (services = '', options = {}) =>
    appOf(`${SCAN}services: { ${services} }`, sources).open(options);

  it('keeps its id, and httpClient names it too', async () => {
    const container = await open("list: { value: ['@httpClient', '@hTTPClient'] }");
    expect(
      new Set([...container.get('list'), container.get('httpClient'), container.get('api').client]).size,
    ).toBe(1);
  });

  it('can be patched and replaced by that name', async () => {
    expect((await open('httpClient: { bind: { url: x } }')).get('hTTPClient').url).toBe('x');
    for (const double of [
      { values: { httpClient: 7 } },
      { overrides: { services: { httpClient: { value: 7 } } } },
    ]) {
      const container = await open('', double);
      expect([container.get('api').client, container.get('hTTPClient'), container.get('httpClient')]).toEqual(
        [7, 7, 7],
      );
    }
  });

  it('leaves that name to a service that is declared with it', async () => {
    const container = await open('httpClient: { value: 7 }');
    expect(names([container.get('httpClient'), container.get('api').client])).toEqual([7, 'HTTPClient']);
  });

  it('loses that name when it is removed', async () => {
    expect((await open('hTTPError: { $remove: true }')).has('httpError')).toBe(false);
  });
});

describe('scan with kind: function', () => {
  const sources = {
    'all.ts': `import { loadConfig } from 'wirefile/autoload';
      export interface Db {}
      export interface Job {}
      export class Ignored {}
      export const limit = 3;
      export function db(): Db { return 'db'; }
      export const sweep = async (db: Db): Promise<Job> => ['sweep', db];
      export const off = loadConfig({ load: false })((): Job => 'off');
      export default function jobs(all: Job[]): unknown { return all; }`,
    'helper.ts': "throw new Error('imported');\nexport const slug = (text: string) => text;",
  };
  const app = (more = '', services = '') =>
    appOf(
      `autoload: [{ from: ./src, scan: true, kind: function, ${more} }]\nservices: { ${services} }`,
      sources,
      {},
      ['wirefile'],
    );

  it('takes the exported functions as factories, and imports none that cannot be wired', async () => {
    const warnings = captureWarnings();
    const container = await app().open();
    expect(container.ids).toEqual(['db', 'sweep', 'jobs', 'slug']);
    expect(await container.getAsync('jobs')).toEqual([['sweep', 'db']]);
    expect((await failureOf(() => container.get('slug'))).message).toContain('"text"');
    expect(warnings).toEqual([]);
  });

  it('filters by return type, and keeps one that is written out in its tags', async () => {
    const mine = 'mine: { target: ./src/all.js#sweep, args: [1] }';
    const container = await app('subclassOf: ./src/all.js#Job, service: { tags: [job] }', mine).open();
    expect([container.ids, await container.taggedAsync('job')]).toEqual([['mine'], [['sweep', 1]]]);
  });
});

describe('autowire: bind', () => {
  const HEAD = 'export class Db {}';
  const bindOnly = (parameters, keys = '') =>
    appOf(`${SCAN}services: { it: { target: ./src/all.js#take, autowire: bind, ${keys} } }`, {
      'all.ts': `${HEAD}\nexport function take(${parameters}): unknown[] { return [...arguments]; }`,
    });

  it('fills what bind names, and leaves optional parameters empty', async () => {
    const app = bindOnly(
      'a: number, db: Db | undefined, { b, other }: { b: number; other?: Db }, c?: Db',
      'bind: { a: 1, b: 2 }',
    );
    expect((await app.open()).get('it')).toEqual([1, undefined, { b: 2 }]);
  });

  it.each(['db: Db', 'db: Db[]', 'db: Db | null'])('infers nothing for (%s)', async (parameters) => {
    const { message, hint } = await bindOnly(parameters).error();
    expect(message).toMatch(/"db" \(.*all\.ts:2:\d+\), and "autowire: bind" fills only/);
    expect(hint).toContain('bind: { db: … }');
  });

  it('covers packages from defaults, and leaves alone what bind does not name', async () => {
    const files = packageFiles(
      'kit',
      `export class Client { constructor(url: string, retries?: number); }
      export class Many { constructor(url2: string); constructor(); }`,
      'export class Client { constructor(url, retries) { this.got = [url, retries]; } }\nexport class Many {}',
    );
    const services = `bind: { url: x } }
services: { client: { target: kit#Client }, many: { target: kit#Many }, map: { target: global#Map } }`;
    const container = await appOf(`defaults: { autowire: bind, ${services}`, {}, files).open();
    expect(container.get('client').got).toEqual(['x', undefined]);
    expect(names([container.get('many'), container.get('map')])).toEqual(['Many', 'Map']);
    const inferring = await appOf(`defaults: { autowire: true, ${services}`, {}, files).open();
    expect(inferring.get('client').got).toEqual([undefined, undefined]);
  });
});

it('places the failed hook of a patched service at the patch', async () => {
  const app = appOf(`${SCAN}${AUTOWIRE}services:\n  job:\n    start: run`, {
    'job.ts': "export class Job { run() { throw new Error('boom'); } }",
  });
  expect(await failureOf((await app.open()).start())).toMatchObject({ code: 'start-failed', line: 4 });
});
