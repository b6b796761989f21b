import fc from 'fast-check';
import * as v8 from 'inversify';
import * as v6 from 'inversify6';
import * as v7 from 'inversify7';

const VERSIONS = { 6: v6, 7: v7, 8: v8 };
const mostly = (usual, ...others) => fc.constantFrom(usual, usual, usual, ...others);

const need = fc.record({
  pick: fc.nat(20),
  place: mostly('parameter', 'property', 'property', 'inherited'),
  form: mostly('plain', 'plain', 'optional', 'lazy', 'absent'),
});

/** One binding of an app. It needs only those before it, so there is no cycle. */
const part = fc.record({
  key: fc.constantFrom('text', 'text', 'symbol', 'class', 'local', 'list', 'list', 'named', 'tagged'),
  kind: mostly('class', 'class', 'constant', 'dynamic'),
  scope: fc.constantFrom('Singleton', 'Transient', 'Transient', 'Request'),
  home: fc.constantFrom('config', 'config', 'config', 'module', 'module', 'parent'),
  version: mostly(8, 6, 7),
  needs: fc.array(need, { maxLength: 4 }),
  setUp: mostly('none', 'sync', 'async'),
  activation: mostly('none', 'none', 'marks', 'replaces', 'async'),
  isClosed: fc.boolean(),
});

export const apps = fc.record({
  parts: fc.array(part, { minLength: 2, maxLength: 10, size: 'max' }).map((parts) => parts.map(settle)),
  gets: fc.array(fc.record({ pick: fc.nat(20), isDirect: fc.boolean() }), { minLength: 2, maxLength: 5 }),
});

/** Leaves out what docs/reference/inversify.md lists as different, or as having no form in a config. */
function settle(drawn, index, all) {
  // Whatever comes before the last member of the list might be needed by that member.
  const isListWhole = all.findLastIndex(({ key }) => key === 'list') < index;
  const needs = drawn.needs.filter(
    ({ pick }) => index > 0 && (isListWhole || all[pick % index].key !== 'list'),
  );
  const part = { ...drawn, id: `s${index}`, needs: drawn.kind === 'constant' ? [] : needs };
  if (part.kind === 'constant') part.scope = 'Singleton';
  const isConstrained = part.key === 'named' || part.key === 'tagged';
  const staysBound = isConstrained || part.scope === 'Request' || part.kind === 'dynamic';
  if (part.home === 'config' && staysBound) part.home = 'module';
  if (part.home === 'parent' && (isConstrained || part.key === 'list')) part.home = 'module';
  if (part.home === 'parent') part.version = 8;
  if (part.kind !== 'class' && part.key === 'class') part.key = 'text';
  if (part.scope !== 'Singleton') part.isClosed = false;
  return part;
}

/**
 * Makes the classes and bindings of an app. With `isMixed`, the parts whose home is the config become `services`,
 * and each class has the decorators of its own version. Otherwise all of it is plain Inversify 8.
 */
export function makeApp(parts, isMixed) {
  const log = [];
  const made = [];
  for (const part of parts) made.push(makePart(part, made, log, isMixed ? part.version : 8));
  const at = (home) => made.filter((one) => one.home === home);
  const parent = new v8.Container();
  for (const one of at('parent')) bindPart(one, parent.bind.bind(parent));

  const module = new v8.ContainerModule(({ bind, onActivation, onDeactivation }) => {
    for (const one of at('module')) bindPart(one, bind);
    for (const one of at('config')) {
      if (!isMixed) bindPart(one, bind);
      else if (one.key === 'class' || one.key === 'local') bind(one.token).toService(one.id);
    }
    for (const { id, key, token, home, activation, isClosed } of made) {
      // The handlers of a local symbol must move to the id that it leads to.
      const handled = isMixed && home === 'config' && key === 'local' ? id : token;
      if (activation !== 'none')
        onActivation(handled, (_context, instance) => ACTIVATIONS[activation](instance, id));
      if (isClosed)
        onDeactivation(handled, (instance) => void log.push(`${id} deactivates ${instance.name}`));
    }
  });
  const services = Object.fromEntries(at('config').map((one) => [one.id, serviceOf(one)]));
  return { log, made, parent, module, services };
}

const ACTIVATIONS = {
  marks: (instance, by) => Object.assign(instance, { marks: [...(instance.marks ?? []), by] }),
  replaces: (instance, by) =>
    Object.assign(Object.create(Object.getPrototypeOf(instance)), instance, { [by]: instance }),
  async: async (instance, by) => ACTIVATIONS.marks(instance, by),
};

function makePart(part, earlier, log, version) {
  const { id, key, setUp, isClosed } = part;
  const library = VERSIONS[version];
  const needs = part.needs.map((one) => ({ ...one, of: earlier[one.pick % earlier.length] }));
  const [start, close] = [Symbol('start'), Symbol('close')];
  class Base {}
  class Part extends Base {
    constructor(...args) {
      super();
      Object.assign(this, { name: id, args });
      log.push(`built ${id}`);
    }
    [start]() {
      const count = () => void (this.starts = (this.starts ?? 0) + 1);
      return setUp === 'async' ? Promise.resolve().then(count) : count();
    }
    [close]() {
      log.push(`closed ${id}`);
    }
  }
  needs
    .filter(({ place }) => place === 'parameter')
    .forEach((one, index) => decoratorsOf(one, library).forEach((apply) => apply(Part, undefined, index)));
  needs.forEach((one, index) => {
    const owner = { property: Part, inherited: Base }[one.place];
    if (owner) decoratorsOf(one, library).forEach((apply) => apply(owner.prototype, `property${index}`));
  });
  if (version !== 6) library.injectFromBase()(Part);
  if (setUp !== 'none') library.postConstruct()(Part.prototype, start, {});
  if (isClosed) library.preDestroy()(Part.prototype, close, {});
  library.injectable()(Part);

  const tokens = { symbol: Symbol.for(id), class: Part, local: Symbol(id), text: id };
  return { ...part, needs, Part, token: tokens[key] ?? key };
}

function decoratorsOf(
  { form, place, of },
  { inject, multiInject, named, tagged, optional, LazyServiceIdentifier },
) {
  if (form === 'absent') return [inject('absent'), optional()];
  const token = form === 'lazy' ? new LazyServiceIdentifier(() => of.token) : of.token;
  const decorators = [of.key === 'list' ? multiInject(token) : inject(token)];
  if (of.key === 'named' || (of.key === 'list' && form !== 'lazy' && place !== 'property'))
    decorators.push(named(of.id));
  if (of.key === 'tagged') decorators.push(tagged('kind', 'part'), tagged('id', of.id));
  return form === 'optional' ? [...decorators, optional()] : decorators;
}

function bindPart({ id, key, token, kind, scope, Part, needs }, bind) {
  const asked = needs.map(({ of }) => of).filter((of) => of.token !== of.key);
  // Each `get` of the context is a request of its own.
  const dynamic = async (context) => ({
    name: id,
    got: await Promise.all(asked.map((of) => context.getAsync(of.token))),
  });
  const binding =
    kind === 'constant'
      ? bind(token).toConstantValue({ name: id })
      : (kind === 'class' ? bind(token).to(Part) : bind(token).toDynamicValue(dynamic))[`in${scope}Scope`]();
  if (key === 'named') binding.whenNamed(id);
  if (key === 'tagged') binding.when(({ tags }) => tags.get('kind') === 'part' && tags.get('id') === id);
}

function serviceOf({ id, key, kind, scope, Part }) {
  const tags = key === 'list' ? ['list'] : [];
  return kind === 'constant'
    ? { value: { name: id }, tags }
    : { target: Part, scope: scope.toLowerCase(), tags };
}
