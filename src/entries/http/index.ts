export { failScopeOnError, type ScopeErrorHandler } from './fail-scope-on-error.js';
export { fastifyScopes, type ScopePlugin } from './fastify-scopes.js';
export { healthHandler } from './health-handler.js';
export { HttpServer, type HttpServerOptions } from './http-server.js';
export { type ScopeMiddleware, scopePerContext } from './scope-per-context.js';
export { type ScopeHandler, type ScopeOptions, scopePerRequest } from './scope-per-request.js';
