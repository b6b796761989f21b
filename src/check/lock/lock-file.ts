import { parse, stringify } from 'yaml';
import { compareText } from '../../discover/find-names.js';
import { BASE } from '../findings.js';
import { type GivenIds, listGiven, type Lock, type LockedService, type LockedServices } from './lock.js';

// The base lists every service in full. Each environment then lists only what differs from the base, so that a
// change to the base is one change in the file however many environments there are.

export const LOCK_HEADER = '# Written by "wirefile lock".';
const VERSION = 1;
const REMOVED = 'removed';

type YamlMapping = Map<string, unknown>;

/** The text is not a lock that this release can read. The message is a clause that follows the file's name. */
export class UnreadableLock extends Error {}

export function printLock(lock: Lock): string {
  const base = lock.get(BASE) ?? new Map<string, LockedService>();
  const others = [...lock].filter(([name]) => name !== BASE);
  const data: YamlMapping = new Map<string, unknown>([
    ['version', VERSION],
    ['services', differencesOf(base, new Map())],
  ]);
  if (others.length > 0)
    data.set(
      'environments',
      new Map(others.map(([name, services]) => [name, differencesOf(services, base)])),
    );
  const text = stringify(data, { lineWidth: 0, aliasDuplicateObjects: false, singleQuote: true });
  return `${LOCK_HEADER} Commit it: "wirefile check" fails when the wiring differs from it.\n${text}`;
}

/** Sorted by id, so that moving a service to another place or file changes nothing. */
function differencesOf(services: LockedServices, base: LockedServices): YamlMapping {
  const ids = [...new Set([...services.keys(), ...base.keys()])].sort(compareText);
  const entries: YamlMapping = new Map();
  for (const id of ids) {
    const service = services.get(id);
    const fields = service ? changedFields(service, base.get(id)) : REMOVED;
    if (fields === REMOVED || fields.size > 0) entries.set(id, fields);
  }
  return entries;
}

function changedFields(service: LockedService, base: LockedService | undefined): YamlMapping {
  const fields: YamlMapping = new Map();
  if (service.target !== base?.target) fields.set('target', service.target);
  if (service.scope !== base?.scope) fields.set('scope', service.scope ?? REMOVED);
  if (service.conditional !== (base?.conditional ?? false)) fields.set('conditional', service.conditional);
  const gets = new Map<string, GivenIds>();
  for (const [slot, given] of service.gets) {
    if (JSON.stringify(given) !== JSON.stringify(base?.gets.get(slot))) gets.set(slot, given);
  }
  for (const [slot, given] of base?.gets ?? []) {
    if (!service.gets.has(slot) && listGiven(given).length > 0) gets.set(slot, []);
  }
  if (gets.size > 0) fields.set('gets', gets);
  return fields;
}

export function parseLock(text: string): Lock {
  if (/^(<{7}|>{7}) /m.test(text)) throw new UnreadableLock('has a merge conflict');
  let data: unknown;
  try {
    // With the failsafe schema, every scalar is text.
    data = parse(text, { schema: 'failsafe', mapAsMap: true, uniqueKeys: false, logLevel: 'error' });
  } catch {
    throw new UnreadableLock('is not valid YAML');
  }
  const top = asEntries(data);
  if (asText(top.get('version')) !== String(VERSION))
    throw new UnreadableLock('was written by a later release of wirefile');
  const base = applyDifferences(new Map(), top.get('services'));
  const lock = new Map([[BASE, base]]);
  for (const [name, differences] of asEntries(top.get('environments') ?? new Map()))
    lock.set(name, applyDifferences(base, differences));
  return lock;
}

function applyDifferences(base: LockedServices, differences: unknown): LockedServices {
  const services = new Map(base);
  for (const [id, fields] of asEntries(differences)) {
    if (fields === REMOVED) services.delete(id);
    else services.set(id, applyFields(base.get(id), asEntries(fields)));
  }
  return services;
}

function applyFields(base: LockedService | undefined, fields: YamlMapping): LockedService {
  const gets = new Map(base?.gets);
  for (const [slot, given] of asEntries(fields.get('gets') ?? new Map()))
    gets.set(slot, Array.isArray(given) ? given.map(asText) : asText(given));
  const scope = asText(fields.get('scope') ?? base?.scope ?? REMOVED);
  const conditional = fields.get('conditional') ?? String(base?.conditional);
  return {
    target: asText(fields.get('target') ?? base?.target),
    scope: scope === REMOVED ? undefined : scope,
    conditional: conditional === 'never' ? conditional : conditional === 'true',
    gets,
  };
}

function asEntries(value: unknown): YamlMapping {
  if (value instanceof Map) return value as YamlMapping;
  throw new UnreadableLock('is not in the form that "wirefile lock" writes');
}

function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new UnreadableLock('is not in the form that "wirefile lock" writes');
}
