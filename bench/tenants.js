// What a named scope costs a request, and whether the heap stays flat whatever keys arrive:
// `node bench/tenants.js`, after `npm run build`.
import { createContainer } from '../dist/index.js';
import { liveHeap, nanosecondsEach } from './measure.js';
import { median } from './median.js';

const ROUNDS = 7;
const TARGET = 1.5;
const KEYS = 100_000;
const MOST_GROWTH_MB = 1;
const TENANTS = Array.from({ length: 50 }, (_, index) => `tenant${index}`);

let open = 0;
let tokens = 0;

class Db {
  constructor(tenant, token) {
    Object.assign(this, { tenant, token });
    open++;
  }
  end() {
    open--;
  }
}

class Session {
  constructor(tenant) {
    this.tenant = tenant;
  }
}

class Repository {
  constructor(session, db) {
    this.session = session;
    this.db = db;
  }
}

class Handler {
  constructor(repository) {
    this.repository = repository;
  }
}

/** Three request services, on a database that is a singleton or one for each tenant. Each set reads a secret of its own. */
async function createServer(scope) {
  const db = {
    target: Db,
    args: [scope === 'tenant' ? '@tenantId' : 'all', '${vault:db}'],
    scope,
    dispose: 'end',
  };
  const services = {
    tenantId: { provided: true, scope: 'request' },
    db,
    session: { target: Session, args: ['@tenantId'], scope: 'request' },
    repository: { target: Repository, args: ['@session', '@db'], scope: 'request' },
    handler: { target: Handler, args: ['@repository'], scope: 'request' },
  };
  const scopes =
    scope === 'tenant' ? { tenant: { key: 'tenantId', max: 200, idle: '10m', maxAge: '1h' } } : undefined;
  const container = await createContainer(
    { scopes, services },
    { resolvers: { vault: () => `token-${tokens++}` } },
  );
  // `runInScope` would add the same cost to both, and so hide the difference.
  return async (tenantId) => {
    const request = container.createScope({ tenantId });
    const handler = request.get('handler');
    await request.dispose();
    return handler;
  };
}

const servers = [await createServer('singleton'), await createServer('tenant')];
const samples = servers.map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, serve] of servers.entries()) {
    const repeat = async (count) => {
      for (let done = 0; done < count; done++) await serve(TENANTS[done % TENANTS.length]);
    };
    samples[index].push(await nanosecondsEach(repeat));
  }
}
const [singleton, tenant] = samples.map(median);
console.log(`Nanoseconds for a request, cycling over ${TENANTS.length} tenants, medians of ${ROUNDS}.\n`);
console.log("| With a singleton | With a tenant's service | Ratio | Target |\n| --- | --- | --- | --- |");
console.log(
  `| ${singleton.toFixed(0)} | ${tenant.toFixed(0)} | ${(tenant / singleton).toFixed(2)} × | ${TARGET} × |\n`,
);

async function serveDistinct(prefix, count) {
  for (let index = 0; index < count; index++) {
    const { db } = (await servers[1](`${prefix}${index}`)).repository;
    if (db.tenant !== `${prefix}${index}`) throw new Error("A request got another tenant's database.");
  }
  return liveHeap();
}
const before = await serveDistinct('warm', 1000);
const growth = (await serveDistinct('key', KEYS)) - before;
console.log(`The heap over ${KEYS.toLocaleString('en')} distinct keys, with "max: 200".\n`);
console.log('| MB of growth | Target | Sets open |\n| --- | --- | --- |');
console.log(`| ${growth.toFixed(2)} | ${MOST_GROWTH_MB} | ${open - 1} |`);
