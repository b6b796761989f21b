import { describe, expect, it } from 'vitest';
import { createContainer, WirefileError } from 'wirefile';
import { failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

describe('a container', () => {
  it('builds a service from files, with its dependencies', async () => {
    const { config } = project({
      'users.js': 'export class Users { constructor(db, options) { Object.assign(this, { db, options }); } }',
      'services.yaml': `
        params:
          size: \${env.int:SIZE:-10}
        services:
          db: { target: global#Map }
          users:
            target: ./users.js#Users
            args: ['@db', { size: '\${size}' }]
      `,
    });
    const container = await createContainer(config, { envVars: { SIZE: '3' } });
    expect(container.get('users').db).toBe(container.get('db'));
    expect(container.get('users').options).toEqual({ size: 3 });
    expect(container.ids).toEqual(['db', 'users']);
  });

  it('builds again after an async singleton has failed, also for its dependents', async () => {
    let calls = 0;
    const connect = async () => {
      if (++calls === 1) throw new Error('refused');
      return { calls };
    };
    const container = await createContainer({
      services: { db: { target: connect }, users: { target: (db) => ({ db }), args: ['@db'] } },
    });
    const error = await failureOf(container.getAsync('users'));
    expect(error).toBeInstanceOf(WirefileError);
    expect(error).toMatchObject({ code: 'build-failed', serviceId: 'db', chain: ['users', 'db'] });
    expect(await container.getAsync('users')).toEqual({ db: { calls: 2 } });
    expect(container.get('db')).toEqual({ calls: 2 });
  });
});
