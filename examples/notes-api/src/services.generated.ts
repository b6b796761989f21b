// Written by "wirefile types". Do not edit: change the config and run it again.
/* eslint-disable */
// @ts-ignore: it may use "export ="
import type * as pinoModule from 'pino';
import type * as databaseModule from './database.js';
import type * as noteRepositoryModule from './note-repository.js';
import type * as mailerModule from './mailer.js';
import type * as requestLoggerModule from './request-logger.js';
import type * as outboxModule from './outbox.js';
import type * as noteServiceModule from './note-service.js';
import type * as appModule from './app.js';
import type * as httpModule from 'wirefile/http';

export interface Services {
  logger: Result<Main<typeof pinoModule>, ReturnType<typeof call1>>;
  /** Embedded PostgreSQL, kept in memory */
  db: databaseModule.Database;
  transaction: Services['db'];
  repository: Built<typeof noteRepositoryModule.NoteRepository>;
  mailer: mailerModule.Mailer;
  requestId: string;
  /** The logger, with the request's id on every line */
  requestLogger: Result<typeof requestLoggerModule.createRequestLogger, ReturnType<typeof call2>>;
  outbox: Built<typeof outboxModule.Outbox>;
  notes: Built<typeof noteServiceModule.NoteService>;
  app: Result<typeof appModule.createApp, ReturnType<typeof call3>>;
  server: Built<typeof httpModule.HttpServer>;
}

// Never run: they pick overloads and type arguments. "wirefile check --types" judges the arguments.
// @ts-ignore
const call1 = () => of<On<Main<typeof pinoModule>, When<Main<typeof pinoModule>, 'factory'>>>().$call({ level: of<any>() });
// @ts-ignore
const call2 = () => of<On<typeof requestLoggerModule, When<typeof requestLoggerModule.createRequestLogger, 'factory'>>>().$call(of<Known<Services['logger']>>(), of<Known<Services['requestId']>>());
// @ts-ignore
const call3 = () => of<On<typeof appModule, When<typeof appModule.createApp, 'factory'>>>().$call(of<any>(), of<any>(), of<any>());

/** What a target gives: a class is constructed, a function is called, and a promise is awaited. */
type Built<T, Kind = KindOf<T>> = Settled<Made<T, Kind>>;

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

type Known<T> = unknown extends T ? any : T;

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
