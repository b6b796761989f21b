import type { Leniency, Wired } from '../deployment.js';
import { displayPath } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import type { Bridge } from '../../inversify/bridge.js';
import { addDecoratorEdges } from '../../inversify/decorators/decorator-edges.js';
import { checkEdges } from '../../wiring/wire-plan.js';
import { allEdges, type ServiceNode, type Wiring } from '../../wiring/wiring.js';
import type { ImportedCode, TargetImporter } from './import-targets.js';
import { findOwnBindings } from './own-bindings.js';

const NAME_THEM = 'If a module or a parent container binds it, name those with --options.';

/** Adds the dependencies that Inversify's decorators declare to the graph, and checks them like any others. */
export function checkDecorators(code: ImportedCode): void {
  code.decorators.check(code);
}

/** Remembers, across environments, which services their decorators wire. */
export class DecoratorChecker {
  /** The services that their decorators wire. */
  readonly wired = new Set<ServiceNode>();
  readonly #bindingFiles = new Map<string, string | undefined>();

  constructor(
    private readonly targets: Pick<TargetImporter, 'imported'>,
    private readonly find: Bridge['find'] | undefined,
    private readonly leniency: Leniency,
  ) {}

  check({ wiring, plan, report }: Wired): void {
    const found = new Report();
    const undeclaredHint = this.leniency.options === undefined ? NAME_THEM : undefined;
    const wired = addDecoratorEdges(
      { wiring, plan, report: found },
      (_, target) => this.targets.imported(target),
      this.find,
      { undeclaredHint },
    );
    for (const node of wired.keys()) this.wired.add(node);
    for (const diagnostic of found.detailed) {
      const { code, hint } = diagnostic;
      const file = code === 'unknown-service' ? this.#unseenBindings(plan.base) : undefined;
      if (file === undefined) report.copy(diagnostic);
      else
        report.copy({
          ...diagnostic,
          severity: 'warning',
          hint: `${hint} ${displayPath(file)} makes such bindings.`,
        });
    }
    if (wired.size === 0) return;
    addOutsideNodes(wiring);
    checkEdges(wiring, report);
  }

  /** A file whose bindings may reach the container, though the command line names none. */
  #unseenBindings(dir: string): string | undefined {
    if (this.leniency.strict || this.leniency.options !== undefined) return undefined;
    if (!this.#bindingFiles.has(dir)) this.#bindingFiles.set(dir, findOwnBindings(dir));
    return this.#bindingFiles.get(dir);
  }
}

/** Lists the container and the bindings that decorators lead to among the nodes, each once. */
function addOutsideNodes({ nodes }: Wiring): void {
  const listed = new Set(nodes);
  const keyOf = ({ origin, id }: ServiceNode): string => `${origin} ${id}`;
  const byKey = new Map(nodes.map((node) => [keyOf(node), node]));
  for (const node of nodes) {
    for (const edge of allEdges(node).filter(({ to }) => !listed.has(to))) {
      const known = byKey.get(keyOf(edge.to));
      if (known) edge.to = known;
      else {
        byKey.set(keyOf(edge.to), edge.to);
        nodes.push(edge.to);
      }
    }
  }
}
