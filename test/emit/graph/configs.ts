import { expect } from 'vitest';
import { runCli } from '../../support/cli.js';
import { project } from '../../support/project.js';

/** Importing it fails, so a graph of it shows that no target is imported. */
const APP = 'throw new Error("imported");';

export const SHOP = `
  services:
    db:
      target: ./app.js#Pool
      args: { url: '\${env:DATABASE_URL}', password: written-password }
      description: The pool on postgres://shop:url-password@db/shop
      tags: [storage]
    memory: { target: global#Map }
    cache:
      target: ./app.js#Redis
      policy: { fallback: '@memory' }
    migrations: { target: '@db#migrate' }
    users:
      target: ./app.js#Users
      args: ['@db', '@db', '@cache']
      dependsOn: [migrations]
    requestId: { provided: true, scope: request }
    handler:
      target: ./app.js#Handler
      scope: transient
      args: ['@users', { $lazy: requestId }, { $inline: { target: ./app.js#Clock } }]
    people: '@users'
`;

/** Text that is markup, or an escape, in at least one of the formats. */
export const MARKUP =
  '</script><!-- <img src=x onerror="document.title=1"> "]; a -> b `c` &amp; \\N $& %%{init}%% $$x$$ \\';

/** An app of `count` services in modules of five, each of which also uses two earlier modules. */
export function largeConfig(count) {
  const services = {
    logger: { target: './app.js#Logger' },
    db: { target: './app.js#Pool', args: ['@logger'] },
  };
  for (let n = 0; Object.keys(services).length < count; n++) {
    const earlier = n < 8 ? [] : [`@m${n % 8}.service`, `@m${(n * 7) % (n - 1)}.repository`];
    const parts = {
      settings: { value: n },
      repository: { target: './app.js#Repository', args: ['@db', `@m${n}.settings`] },
      service: { target: './app.js#Service', args: [`@m${n}.repository`, '@logger', ...earlier] },
      command: { target: './app.js#Command', scope: 'transient', args: [`@m${n}.service`] },
      controller: { target: './app.js#Controller', scope: 'request', args: [`@m${n}.command`, '@logger'] },
    };
    for (const [name, service] of Object.entries(parts)) services[`m${n}.${name}`] = service;
  }
  return JSON.stringify({ services: Object.fromEntries(Object.entries(services).slice(0, count)) });
}

/** An app of 146 config files in nested folders, with 474 declared services and about as many inline ones. */
export function manyFiles() {
  const areas = ['util', 'storage', 'identity', 'ldp', 'http', 'notifications', 'app'];
  const parts = ['core', 'handlers', 'routing', 'backends', 'policies'];
  const files = { 'services.yaml': "imports: ['./config/**/*.json']" };
  const ids = [];
  for (let file = 0; file < 145; file++) {
    const area = areas[Math.floor(file / 21)];
    const part = parts[Math.floor((file % 21) / 4.2)];
    const services = {};
    while (ids.length < Math.round(((file + 1) * 474) / 145)) {
      const n = ids.length;
      const needs = [n % 3 === 0 ? [] : ids.at(-1 - (n % 5)), n % 4 === 0 ? ids[(n * 7) % 130] : []].flat();
      const args = needs.filter(Boolean).map((id) => `@${id}`);
      const inline = n % 2 ? [] : [0, 1].map(() => ({ $inline: { target: 'global#Array', args } }));
      ids.push(`${area}-${part}-${n}`);
      services[ids[n]] = { target: 'global#Array', args: [...args, ...inline] };
    }
    files[`config/${area}/${part}/${file}.json`] = JSON.stringify({ services });
  }
  return files;
}

export const MODULES = {
  'services.yaml': `
    imports: [./billing.yaml]
    services: { api: { target: global#Array, args: ['@billing.invoices'] } }`,
  'billing.yaml': `
    module: billing
    imports: [./platform.yaml]
    exports: [invoices]
    services:
      invoices: { target: global#Array, args: ['@store', { $inline: { target: global#Set } }] }
      store: { target: global#Array, args: ['@platform.db', { $lazy: platform.db }] }`,
  'platform.yaml': 'module: platform\nexports: [db]\nservices: { db: { target: global#Map } }',
};

export function projectOf(config, files = {}) {
  return project({ 'services.yaml': config, 'app.js': APP, ...files });
}

/** What `wirefile graph` prints for this config. */
export async function graphOf(config, args = [], env = {}) {
  const { status, stdout, stderr } = await runCli(projectOf(config).dir, ['graph', ...args], env);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}
