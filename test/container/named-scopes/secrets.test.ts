import { rmSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { targets } from '../../support/config.js';
import { failureOf } from '../../support/errors.js';
import { project } from '../../support/project.js';
import { never, tick } from '../../support/services.js';

async function rotating(services, options = {}, load = (config) => config) {
  const made = project({
    password: 'first-secret\n',
    'client.key': 'first-key',
    'services.yaml': `
scopes: { credentials: {} }
params:
  db: { password: '\${file:./password}', url: 'pg://\${env:USER}:\${db.password}@host' }
  same: \${db}
services:
  ${services.join('\n  ')}`,
  });
  const container = await createContainer(await load(made.config), {
    envVars: { USER: 'ada' },
    targets,
    ...options,
  });
  const use = (id = 'client') => container.runInScope({}, (scope) => scope.getAsync(id));
  return { ...made, container, use };
}

it.each([
  ['a config', undefined],
  ['a saved plan', async (config) => structuredClone(await loadPlan(config, { targets }))],
])('reads files again for each new set of %s, wherever the value is used', async (_, load) => {
  const args = [
    "'${file:./password}'",
    "'${db.url}'",
    "'${same}'",
    "'${env:UNSET:-${db.password}}'",
    "{ $inline: { target: echo, args: ['${same.password}', '${file:./${self:id}.key}'] } }",
    "'@part'",
    "'@once'",
  ];
  const services = [
    `client: { target: echo, scope: credentials, args: [${args.join(', ')}] }`,
    "part: { value: '${db.password}', scope: transient }",
    "once: { value: '${db.password}' }",
  ];
  const { container, use, write } = await rotating(services, {}, load);
  const expected = (password, key) => {
    const url = `pg://ada:${password}@host`;
    return [password, url, { password, url }, password, [password, key], password, 'first-secret'];
  };
  expect(await use()).toEqual(expected('first-secret', 'first-key'));
  write('password', 'second-secret');
  write('client.key', 'second-key');
  expect(await use()).toEqual(expected('first-secret', 'first-key'));
  container.evict('credentials');
  expect(await use()).toEqual(expected('second-secret', 'second-key'));
  expect([container.param('db.password'), container.get('part')]).toEqual(['first-secret', 'first-secret']);
});

it('asks an async resolver once for each set, however many services wait for it', async () => {
  let version = 0;
  const vault = vi.fn(async () => (await tick(), { user: `user-${++version}` }));
  const services = ['a', 'b'].map((id) => `${id}: { value: '\${vault:db}', scope: credentials }`);
  const { container, use } = await rotating(services, { resolvers: { vault } });
  for (const user of ['user-2', 'user-3']) {
    expect(await Promise.all([use('a'), use('b')])).toEqual([{ user }, { user }]);
    container.evict('credentials');
  }
  expect(vault).toHaveBeenCalledTimes(3);
});

it('masks the new secret, and reads the file again after a failure', async () => {
  const connect = (password) =>
    password === 'right-secret' ? 'connected' : expect.unreachable(`Refused ${password}`);
  const services = [
    "client: { target: connect, args: ['${db.password}'], scope: credentials }",
    'other: { value: 1, scope: credentials }',
  ];
  const { use, write, path } = await rotating(services, { targets: { connect } });
  await use('other');
  write('password', 'wrong-secret');
  expect((await failureOf(use())).message).toMatch(/Refused \*\*\*/);
  rmSync(path('password'));
  expect(await failureOf(use())).toMatchObject({ code: 'build-failed', cause: { code: 'file-not-found' } });
  write('password', 'right-secret');
  expect(await use()).toBe('connected');
});

it("gives up on a resolver that hangs after the service's timeout, and asks it again", async () => {
  const answers = ['at boot', never(), 'later'];
  const services = [
    "client: { target: echo, args: ['${vault:db}'], scope: credentials, policy: { timeout: 5 } }",
  ];
  const { use } = await rotating(services, { resolvers: { vault: () => answers.shift() } });
  expect((await failureOf(use())).code).toBe('timeout');
  expect(await use()).toEqual(['later']);
});
