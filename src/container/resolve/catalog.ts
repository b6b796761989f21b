import { didYouMean } from '../../errors/suggest.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { Bridge } from '../../inversify/bridge.js';
import { gatheringNode, outsideNode, type ServiceNode, type Wiring } from '../../wiring/wiring.js';
import { Service } from '../state/service.js';

/** The services of one container, by node and by the id that a caller uses. Each is made on first need. */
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
  ) {}

  get hasOutcomeHooks(): boolean {
    return (this.#hasOutcomeHooks ??= this.wiring.nodes.some(
      ({ definition }) => definition.onSuccess ?? definition.onFailure,
    ));
  }

  of(node: ServiceNode): Service {
    let service = this.#byNode.get(node);
    if (!service) this.#byNode.set(node, (service = new Service(node)));
    return service;
  }

  /** Gives a request service its index in every scope's slots. Numbering them on first use keeps scopes small. */
  assignSlot(service: Service): number {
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

  /** The service that was declared under `id`, even if decorators now answer to that id. */
  findUndecorated(id: string): Service {
    const service = this.find(id);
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
    const members = ids.map((id) => this.find(id).node);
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
      const condition = this.wiring.absent.get(name);
      const hint =
        condition === undefined
          ? didYouMean(name, this.wiring.byId.keys(), 'container.ids lists the ones that are.')
          : `It exists only when ${condition} is true.`;
      throw new WirefileError('unknown-service', `"${name}" is not a declared service. ${hint}`, {
        serviceId: name,
      });
    }
    const service = this.of(node);
    this.#byId.set(id, service);
    return service;
  }

  #findNode(id: unknown): ServiceNode | undefined {
    if (typeof id !== 'string') return undefined;
    if (id === 'container') return outsideNode(id, 'container');
    const declared = this.wiring.byId.get(id.normalize());
    const request = declared ? undefined : this.bridge.find(id);
    return declared ?? (request && outsideNode(id, 'external', request));
  }
}
