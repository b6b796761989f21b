import { child, scalarOf } from '../../config/tree.js';
import { relativeSpecifier } from '../../data/file-paths.js';
import { lowerFirst } from '../../discover/find-names.js';
import type { Detail } from '../../errors/report.js';
import { isServiceId } from '../../targets/names.js';
import { isDeclarationFile } from '../../source/follow/scope.js';
import { classOf } from '../../source/follow/shapes.js';
import type { AppDiagnostic } from '../findings/problem.js';
import { asImported } from '../../source/exported-names.js';
import { type MentionInView, viewsAround } from '../names/view.js';
import { projectSources } from '../workspace/project-sources.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { addEntry } from './add-entry.js';
import type { QuickFix } from './edit.js';

const MOST_OFFERED = 5;

/** Declares the id that nothing sets, in the file that uses it: as each class of that name, or as one that code supplies. */
export function offerDeclarations(problem: AppDiagnostic, file: TextFile, workspace: Workspace): QuickFix[] {
  if (problem.detail?.kind === 'unwired') return offerClass(problem, problem.detail, file, workspace);
  const { tree: root } = file.parse();
  const missing = problem.code === 'unknown-service' ? findMissing(problem, file, workspace) : undefined;
  if (!root || !missing) return [];
  const { name, node } = missing.mention;
  const declare = (title: string, key: string, value: string | true): QuickFix[] => {
    const edit = addEntry(file, root, ['services', name, key], value);
    return edit ? [{ title, edits: [edit] }] : [];
  };
  if (node.key === 'extends') return declare(`Declare "${name}" as abstract`, 'abstract', true);
  return [
    ...targetsNamed(name, missing, workspace).flatMap((target) =>
      declare(`Declare "${name}" as ${target}`, 'target', target),
    ),
    ...declare(`Declare "${name}" as provided by code`, 'provided', true),
  ];
}

/** Declares the class that a parameter asks for, and that no service is. */
function offerClass(
  { code, entry }: AppDiagnostic,
  { service, bindKey }: Detail & { kind: 'unwired' },
  file: TextFile,
  workspace: Workspace,
): QuickFix[] {
  const { tree: root } = file.parse();
  const views = code === 'unknown-service' ? viewsAround(workspace, file.path) : [];
  const view = views.find((one) => one.entry === entry && one.loaded?.config.services.has(service));
  const parameters = view?.code.bindableIn(view.loaded?.config.services.get(service)?.settings);
  const type = parameters?.find(({ name }) => name === bindKey)?.type;
  const declared = type?.kind === 'named' ? type.declared : undefined;
  const wanted = classOf(declared);
  if (!root || !view || !declared || !wanted || wanted.isAbstract || isDeclarationFile(declared.scope.file))
    return [];
  const [exported] = declared.scope.body.exports.find(([, local]) => local === declared.name) ?? [];
  const id = lowerFirst(declared.name);
  if (exported === undefined || !isServiceId(id) || view.loaded?.config.services.has(id)) return [];
  const target = `${relativeSpecifier(root.at.origin.dir, asImported(declared.scope.file))}#${exported}`;
  const isAutowired = scalarOf(child(child(root, 'defaults'), 'autowire')) === true;
  const edit = addEntry(file, root, ['services', id], isAutowired ? { target } : { target, autowire: true });
  return edit ? [{ title: `Declare "${id}" as ${target}`, edits: [edit] }] : [];
}

function findMissing(
  problem: AppDiagnostic,
  file: TextFile,
  workspace: Workspace,
): MentionInView | undefined {
  const { start, end } = file.offsetsOf(problem);
  for (const view of viewsAround(workspace, file.path)) {
    const mention = view.mentions.find(
      ({ kind, at }) =>
        kind === 'service' && at.origin.file === file.path && start <= at.start && at.end <= end,
    );
    if (mention && !view.definedNames('service').has(view.nameOf(mention))) return { view, mention };
  }
  return undefined;
}

/** The exports that are called like an id: `UserRepository` or `createUserRepository` for `user-repository`. */
function targetsNamed(id: string, { view, mention }: MentionInView, workspace: Workspace): string[] {
  const word = id.replace(/^.*\.|[-_]/g, '').toLowerCase();
  const { dir } = mention.at.origin;
  return projectSources(view.entry)
    .filter(
      (path) => !isDeclarationFile(path) && workspace.files.peek(path).text.toLowerCase().includes(word),
    )
    .flatMap((path) => {
      const specifier = relativeSpecifier(dir, asImported(path));
      const { exports } = view.code.source.exportsOf(specifier, dir);
      const fitting = exports.filter(
        ({ name, kind }) =>
          (kind === 'class' || kind === 'function') &&
          name.replace(/^(create|make)(?=[A-Z])/, '').toLowerCase() === word,
      );
      return fitting.map(({ name }) => `${specifier}#${name}`);
    })
    .slice(0, MOST_OFFERED);
}
