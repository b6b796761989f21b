import { adviceText } from '../../errors/advice.js';
import { nearestIn } from '../../errors/near-name.js';
import { describePrivate, exportAdvice } from '../../errors/private-service.js';
import { quoteList, respell } from '../../errors/suggest.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Bridge } from '../../inversify/bridge.js';
import { explainLeftOut, isLeftOut } from '../../wiring/only/left-out.js';
import {
  gatheringNode,
  nodeSeenFrom,
  outsideNode,
  type ServiceNode,
  visibleIds,
  type Wiring,
} from '../../wiring/wiring.js';
import { Service } from '../state/service.js';

/**
 * The services of one container, by node and by the id that a caller uses. Each is made on first need.
 * A module's `'@container'` has a catalog of its own, which finds the same services by that module's names.
 */
export class Catalog {
  readonly #byNode = new Map<ServiceNode, Service>();
  readonly #byId = new Map<string, Service>();
  readonly #byTag = new Map<string, Service>();
  #hasOutcomeHooks: boolean | undefined;
  #slotCount = 0;
  #declared: Map<string, ServiceNode> | undefined;

  constructor(
    readonly wiring: Wiring,
    private readonly bridge: Bridge,
    /** The module whose names it finds, or `''` for the app. */
    readonly namespace = '',
    /** The app's catalog, which keeps the services. */
    private readonly root?: Catalog,
  ) {}

  /** The catalog for the `'@container'` of the module with this namespace. */
  seenFrom(namespace: string): Catalog {
    return new Catalog(this.wiring, this.bridge, namespace, this);
  }

  get hasOutcomeHooks(): boolean {
    return (this.#hasOutcomeHooks ??= this.wiring.nodes.some(
      ({ definition }) => definition.onSuccess ?? definition.onFailure,
    ));
  }

  of(node: ServiceNode): Service {
    if (this.root) return this.root.of(node);
    let service = this.#byNode.get(node);
    if (!service) this.#byNode.set(node, (service = new Service(node)));
    return service;
  }

  /** Gives a request service its index in every scope's slots. Numbering them on first use keeps scopes small. */
  assignSlot(service: Service): number {
    if (this.root) return this.root.assignSlot(service);
    if (service.slot === -1) service.slot = this.#slotCount++;
    return service.slot;
  }

  /** Called when the container closes, so that `get` no longer finds a singleton. */
  forgetInstances(): void {
    for (const service of this.#byNode.values()) service.instance = undefined;
  }

  has(id: string): boolean {
    return this.#byId.has(id) || this.#findNode(id) !== undefined;
  }

  find(id: string): Service {
    return this.#byId.get(id) ?? this.#add(id);
  }

  /** Whether the config declares `name`, and `when` or `only` has left it out. */
  isAbsent(name: string): boolean {
    const { absent, part, byId } = this.wiring;
    if ((absent.size === 0 && !part) || (this.namespace === '' && byId.has(name))) return false;
    const [id = name] = this.#idsOf(name);
    return absent.has(id) || isLeftOut(this.wiring, id);
  }

  /** The service with this full id, even if it is private. */
  findExact(id: string): Service {
    const node = nodeSeenFrom(this.wiring, id, this.namespace);
    return node ? this.of(node) : this.find(id);
  }

  /** The service that was declared under `name`, even if it is private or decorators now answer to that id. */
  findUndecorated(name: string): Service {
    const id = this.wiring.byId.has(name) && this.namespace === '' ? name : (this.#idsOf(name)[0] ?? name);
    const service = this.findExact(id);
    if (service.node.id === id) return service;
    this.#declared ??= new Map(
      this.wiring.nodes.filter(({ origin }) => origin === 'declared').map((node) => [node.id, node]),
    );
    return this.of(this.#declared.get(id) ?? service.node);
  }

  /** A tag's services as one transient list, so that those already built are released if a later one fails. */
  findTagged(name: string): Service | undefined {
    const ids = this.wiring.tags.get(name);
    if (!ids || this.#byTag.has(name)) return this.#byTag.get(name);
    const members = ids.map((id) => this.findExact(id).node);
    const list = this.of(
      gatheringNode(`tagged(${name})`, members, (value) => ({ implementation: { kind: 'alias', value } })),
    );
    this.#byTag.set(name, list);
    return list;
  }

  #add(id: unknown): Service {
    const node = this.#findNode(id);
    if (!node || typeof id !== 'string') {
      const name = typeof id === 'function' ? id.name : String(id);
      this.#refuseModuleName(name);
      const [fullId = name] = this.#idsOf(name);
      const condition = this.wiring.absent.get(fullId);
      if (condition === undefined && isLeftOut(this.wiring, fullId))
        throw new WirefileError('unknown-service', explainLeftOut(this.wiring, fullId), { serviceId: name });
      const hint =
        condition === undefined ? this.#hintFor(name) : `It exists only when ${condition} is true.`;
      throw new WirefileError('unknown-service', `"${name}" is not a declared service. ${hint}`, {
        serviceId: name,
      });
    }
    const service = this.of(node);
    this.#byId.set(id, service);
    return service;
  }

  /** Throws if `name` is private to another module, or is an export of several imported ones. */
  #refuseModuleName(name: string): void {
    const { modules, byId } = this.wiring;
    const ids = this.#idsOf(name);
    if (ids.length > 1) {
      const message = `"${name}" could be any of ${quoteList(ids)}. Ask for one by its full id.`;
      throw new WirefileError('ambiguous', message, { serviceId: name });
    }
    const module = byId.has(name) && modules.hiding(name, this.namespace);
    const hidden = module
      ? { id: name, module }
      : modules.privateImport(name, this.namespace, (id) => byId.has(id));
    if (!hidden) return;
    const message = `${describePrivate(hidden.id, hidden.module)}. ${adviceText(exportAdvice(hidden.id, hidden.module))}`;
    throw new WirefileError('private-service', message, { serviceId: hidden.id });
  }

  #hintFor(name: string): string {
    const { wiring, namespace } = this;
    const near =
      wiring.modules.exportNamed(name) ?? nearestIn(namespace, name, visibleIds(wiring, namespace));
    return near === undefined ? 'container.ids lists the ones that are.' : adviceText(respell(name, near));
  }

  /** A service that `when` or `only` leaves out still hides one of the same name further out, as it does from a reference. */
  #idsOf(name: string): string[] {
    const { modules, byId, absent, part } = this.wiring;
    const isDeclared = (id: string): boolean =>
      byId.has(id) || absent.has(id) || part?.leftOut.some((service) => service.id === id) === true;
    return modules.find(name.normalize(), this.namespace, isDeclared);
  }

  #findNode(id: unknown): ServiceNode | undefined {
    if (typeof id !== 'string') return undefined;
    if (id === 'container') return outsideNode(id, 'container', this.namespace);
    const [full, rival] = this.#idsOf(id);
    if (rival !== undefined) return undefined;
    const declared = full === undefined ? undefined : nodeSeenFrom(this.wiring, full, this.namespace);
    const request = declared ? undefined : this.bridge.find(id);
    return declared ?? (request && outsideNode(id, 'external', request));
  }
}
