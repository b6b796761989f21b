// Written by "wirefile types". Do not edit: change the config and run it again.
/* eslint-disable */
import type { NoteRepository } from './note-repository.js';
import type { NoteService } from './note-service.js';
import type { Outbox } from './outbox.js';
// @ts-ignore: it may use "export ="
import type * as pinoModule from 'pino';
import type { createRequestLogger } from './request-logger.js';
import type { Database } from './database.js';
import type { LogMailer } from './mailer.js';
import type { createApp } from './app.js';
import type { HttpServer } from 'wirefile/http';

export interface Services {
  noteRepository: NoteRepository;
  noteService: NoteService;
  outbox: Outbox;
  logger: Result<Main<typeof pinoModule>, ReturnType<typeof call1>>;
  requestId: string;
  /** The logger, with the request's id on every line */
  requestLogger: Settled<ReturnType<typeof createRequestLogger>> | Services['logger'];
  /** Embedded PostgreSQL, kept in memory */
  db: Database;
  mailer: LogMailer;
  app: Settled<ReturnType<typeof createApp>>;
  server: HttpServer<any>;
}

// Never run: they pick overloads and type arguments. "wirefile check --types" judges the arguments.
// @ts-ignore
const call1 = () => of<On<Main<typeof pinoModule>, When<Main<typeof pinoModule>, 'factory'>>>().$call({ level: of<any>() });

/** The same, given the type of a call. */
type Result<T, Returned, Kind = KindOf<T>> = Settled<[Kind] extends ['factory'] ? Returned : Made<T, Kind>>;

declare function of<T>(): T;

type On<Owner, T> = Owner & { $call: T };

/** The target if it is of this kind, and otherwise something that takes any call. */
type When<T, Kind> = 0 extends 1 & T
  ? any
  : KindOf<T> extends Kind
    ? T
    : { (...args: any[]): never; new (...args: any[]): never };

type Made<T, Kind = KindOf<T>> = 0 extends 1 & T
  ? any
  : Kind extends 'class'
    ? Instance<T>
    : Kind extends 'factory'
      ? T extends (...args: any) => infer Result
        ? Result
        : any
      : T;

type Instance<T> = T extends { prototype: infer Prototype }
  ? unknown extends Prototype
    ? T extends abstract new (...args: any) => infer Result
      ? Result
      : any
    : Prototype
  : any;

type KindOf<T> = T extends abstract new (...args: any) => unknown
  ? 'class'
  : T extends (...args: any) => unknown
    ? 'factory'
    : T extends Function
      ? 'class'
      : 'value';

/** A promise is awaited. Any other object with "then" is not. */
type Settled<T> = 0 extends 1 & T ? any : T extends Promise<infer Value> ? Value : T;

/** A module's default export, else its only one, else all of it. Compiled CommonJS has it one level down. */
type Main<Module> = 0 extends 1 & Module
  ? any
  : Module extends { default: infer Default }
    ? [Default, keyof Default] extends [{ default: infer Inner }, keyof Module]
      ? 0 extends 1 & Default
        ? any
        : Inner
      : Default
    : Module extends Function
      ? Module
      : { [Key in keyof Module]: keyof Module extends Key ? Module[Key] : Module }[keyof Module];

export {};
