// @slow: it runs the command line.
import { expect, it } from 'vitest';
import { check } from '../cli/check-json.js';
import { appOf, SCAN } from './app.js';

// Each case has an interface of its own, so that one project holds them all.
const SOURCE = `
export interface Rest { check(): void }
export class RestGuard implements Rest { check() {} }
export class RestDoor { constructor(...guards: (Rest | null)[]) {} }
export class Logger { constructor(...parts: unknown[]) {} }

export interface Opt { check(): void }
export interface Options { guards: Opt[]; onDeny?(): void }
export interface Overrides { guards?: Opt[] }
export interface Registry { guards: Opt[]; add(): void }
export class OptGuard implements Opt { check() {} }
export class OptDoor { constructor(options?: Options, registry?: Registry, overrides?: Overrides) {} }

export interface Many { check(): void }
export function makeMany(): Many[] { return []; }
export class ManyDoor { constructor(guards: Many[], one?: Many) {} }

export interface Wrapped { check(): void }
class Base implements Wrapped { check() {} }
const logged = <T>(target: T): T => target;
export const Auth = logged(Base);
export const Schema = logged(Logger);
export class WrappedDoor { constructor(guards: Wrapped[]) {} }

export interface Held { check(): void }
export class Holder { first: Held = { check() {} }; adminHeld = Object.create(this.first); port: number = 1; }
export class HeldDoor { constructor(guards: Held[]) {} }`;

async function messagesOf(services: string) {
  const yaml = `${SCAN}services:
  many: { target: ./src/all.js#makeMany }
  port: { value: '@holder#port' }${services}`;
  const { diagnostics } = await check(appOf(yaml, { 'all.ts': SOURCE }, {}, ['tsx']));
  return diagnostics.map(({ message }) => message).sort();
}

it('warns of guards in a rest parameter, in options, in a list, in a wrapper and in a member', async () => {
  const services = `
  declared: { value: '@holder#first' }
  named: { value: '@holder#adminHeld' }`;
  expect(await messagesOf(services)).toEqual([
    expect.stringMatching(/^"heldDoor" .* does not get "declared", "named", which nearly fit/),
    expect.stringMatching(/^"manyDoor" .*"guards".* does not get "many", .* a whole Many\[\]/),
    expect.stringMatching(/^"optDoor" .*"options".* does not get "optGuard" in its member "guards"/),
    expect.stringMatching(/^"restDoor" .* does not get "restGuard", because/),
    expect.stringMatching(/^"wrappedDoor" .* does not get Auth \(src.all\.ts/),
  ]);
});

it('ends each of those warnings as its hint says', async () => {
  const services = `
  declared: { value: '@holder#first', type: ./src/all.js#Held }
  manyDoor: { bind: { guards: '@many' } }
  optDoor: { bind: { options: { guards: ['@optGuard'] } } }
  restDoor: { bind: { guards: ['@restGuard'] } }
  auth: { target: ./src/all.js#Auth, type: ./src/all.js#Wrapped, args: [] }`;
  expect(await messagesOf(services)).toEqual([]);
});
