import { portablePath } from '../../data/file-paths.js';
import { Modules } from '../../data/modules.js';
import { addToGroup } from '../../data/plain-data.js';
import type { Plan } from '../../plan/plan.js';
import { nameOf, type ServiceNode } from '../../wiring/wiring.js';
import type { GraphGroup, GraphService } from './service-graph.js';

/** A folder with more services than this is divided by file. */
const MOST_IN_ONE_FOLDER = 40;

export type Membership = Pick<GraphService, 'group' | 'isPrivate'>;

export interface Grouping {
  groups: GraphGroup[];
  members: Map<ServiceNode, Membership>;
}

/** A service, with the names of the folders that lead to its config file, and then the file's name. */
interface Filed {
  node: ServiceNode;
  path: string[];
}

/** Groups declared services by their module, and those of no module by the folder of their config file. */
export function findGroups(nodes: readonly ServiceNode[], plan: Plan): Grouping {
  const grouping: Grouping = { groups: [], members: new Map() };
  const modules = new Modules(plan.modules);
  const filed: Filed[] = [];
  const moduleIds = new Set<string>();
  for (const node of nodes) {
    const name = nameOf(node.definition);
    const file = node.definition.at?.file;
    // An entry file that is a module is the whole graph, and has the namespace ''.
    const module = modules.ownerOf(name)?.namespace;
    if (module) {
      const id = `module ${module}`;
      if (!moduleIds.has(id)) grouping.groups.push({ id, kind: 'module', name: module });
      moduleIds.add(id);
      grouping.members.set(node, { group: id, isPrivate: modules.isPublic(name) ? undefined : true });
    } else if (file !== undefined) {
      filed.push({
        node,
        path: portablePath(plan.base, file)
          .replace(/^.*node_modules\/|^(\.\.\/)+/, '')
          .split('/'),
      });
    }
  }
  addFolder(filed, 0, undefined, grouping);
  return grouping;
}

/** `filed` are the services in one folder, which is `depth` names deep, and in the folders below it. */
function addFolder(
  filed: readonly Filed[],
  depth: number,
  group: string | undefined,
  grouping: Grouping,
): void {
  const own = filed.filter(({ path }) => path.length === depth + 1);
  const isCrowded = own.length > MOST_IN_ONE_FOLDER && new Set(own.map(({ path }) => path[depth])).size > 1;
  const inner = new Map<string, Filed[]>();
  for (const one of filed) {
    const isOwn = one.path.length <= depth + 1;
    if (isOwn && !isCrowded) grouping.members.set(one.node, { group });
    else addToGroup(inner, one.path[depth] ?? '', one);
  }
  for (const members of inner.values()) {
    const { path } = members[0] as Filed;
    const end = sharedDepth(members, depth + 1);
    // A folder that holds nearly everything, such as `config`, would only be one more box to open.
    if (group === undefined && inner.size === 1 && path.length > end && members.length > own.length * 4) {
      addFolder(members, end, undefined, grouping);
      continue;
    }
    const kind = path.length === end ? 'file' : 'folder';
    const id = `${kind} ${path.slice(0, end).join('/')}`;
    grouping.groups.push({
      id,
      kind,
      name: path.slice(depth, end).join('/') + (kind === 'folder' ? '/' : ''),
      group,
    });
    addFolder(members, end, id, grouping);
  }
}

/** A folder that holds nothing but one other folder is one group with it. */
function sharedDepth(members: readonly Filed[], from: number): number {
  const { path: first } = members[0] as Filed;
  let depth = from;
  while (members.every(({ path }) => path.length > depth + 1 && path[depth] === first[depth])) depth++;
  return depth;
}
