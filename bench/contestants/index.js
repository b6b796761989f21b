// A contestant is { name, library, write(app) }, and may have `cannot`: why it sits out a workload, by name.
// `write` gives files by path. Its wiring.js exports `get(id)`, and for an app with scopes `serve(request)`,
// which opens a scope that holds `request`, gets "handler" from it, disposes it and gives the handler.
import { awilix } from './awilix.js';
import { handWritten } from './hand-written.js';
import { inferdi } from './inferdi.js';
import { inversify, inversifyJit } from './inversify.js';
import { nodeDependencyInjection } from './node-dependency-injection.js';
import { tsyringe } from './tsyringe.js';
import { typedInject } from './typed-inject.js';
import { wirefile } from './wirefile.js';

export const PEERS = [
  inversify,
  inversifyJit,
  awilix,
  tsyringe,
  typedInject,
  inferdi,
  nodeDependencyInjection,
];
export const CONTESTANTS = [wirefile, ...PEERS, handWritten];
