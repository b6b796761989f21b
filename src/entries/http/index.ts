export { HttpServer, type HttpServerOptions } from './http-server.js';
export { type ScopeMiddleware, scopePerContext } from './scope-per-context.js';
export { type ScopeHandler, type ScopeOptions, scopePerRequest } from './scope-per-request.js';
