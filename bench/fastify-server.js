// One Fastify app, with three request services from the container that its argument names. fastify.js starts it.
import fastify from 'fastify';

class Database {}
class Session {
  constructor(user) {
    this.user = user;
  }
}
class Repository {
  constructor(db, session) {
    Object.assign(this, { db, session });
  }
}
class Handler {
  constructor(repository, session) {
    Object.assign(this, { repository, session });
  }
  answer() {
    return { user: this.session.user, isShared: this.repository.session === this.session };
  }
}

const userOf = (request) => request.headers['x-user'];

/** Each sets the app up as its manual says, and gives a function from a request to its handler. */
const SET_UPS = {
  'no container'() {
    const db = new Database();
    return (request) => {
      const session = new Session(userOf(request));
      return new Handler(new Repository(db, session), session);
    };
  },

  async wirefile(app) {
    const { createContainer } = await import('../dist/index.js');
    const { scopePerRequest } = await import('../dist/http.js');
    const container = await createContainer({
      services: {
        db: { target: Database },
        user: { provided: true, scope: 'request' },
        session: { target: Session, scope: 'request', args: ['@user'] },
        repository: { target: Repository, scope: 'request', args: ['@db', '@session'] },
        handler: { target: Handler, scope: 'request', args: ['@repository', '@session'] },
      },
    });
    app.addHook(
      'onRequest',
      scopePerRequest(container, (request) => ({ user: userOf(request) })),
    );
    return () => container.get('handler');
  },

  async '@fastify/awilix'(app) {
    const { fastifyAwilixPlugin } = await import('@fastify/awilix');
    const { asClass, asValue } = await import('awilix');
    await app.register(fastifyAwilixPlugin, { injectionMode: 'CLASSIC' });
    app.diContainer.register({
      db: asClass(Database).singleton(),
      session: asClass(Session).scoped(),
      repository: asClass(Repository).scoped(),
      handler: asClass(Handler).scoped(),
    });
    app.addHook('onRequest', (request, _reply, done) => {
      request.diScope.register({ user: asValue(userOf(request)) });
      done();
    });
    return (request) => request.diScope.resolve('handler');
  },
};

const app = fastify();
const handlerOf = await SET_UPS[process.argv[2]](app);
app.get('/', async (request) => handlerOf(request).answer());
await app.listen({ host: '127.0.0.1', port: 0 });

process.on('message', () => process.send(process.cpuUsage()));
process.on('disconnect', () => process.exit());
process.send(app.server.address().port);
