import type { Connection, Diagnostic, Range } from 'vscode-languageserver';
import { identityOf } from '../../check/findings.js';
import { addToGroup } from '../../data/plain-data.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { App } from '../workspace/apps.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { checkApp } from './check-app.js';
import { type AppDiagnostic, toDiagnostic } from './problem.js';
import { isToldElsewhere } from './told-elsewhere.js';

// Long enough for the messages of one action, such as a rename across files, to arrive together.
const SETTLE_MS = 10;

/** Keeps the editor told of the mistakes in each app that has a file open. */
export class Publisher {
  readonly #changed = new Set<string>();
  #checked = new Map<string, AppDiagnostic[]>();
  #served = new Set<string>();
  /** What the editor shows, by path, and the URI that it was told under. */
  readonly #shown = new Map<string, { uri: string; json: string }>();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly connection: Connection,
  ) {}

  /** With no `path`, anything may have changed. */
  changed(path = ''): void {
    this.#changed.add(path);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.catchUp(), SETTLE_MS);
  }

  /** Checks at once what has changed. */
  async catchUp(): Promise<void> {
    if (this.#changed.size === 0) return;
    try {
      await this.#publish();
    } catch (error) {
      this.connection.console.error(`The check failed: ${describeThrown(error)}`);
    }
  }

  /** Those that touch `range`, whichever tool shows them. They are checked again, as the disk may have changed unseen. */
  async problemsIn(file: TextFile, range: Range): Promise<AppDiagnostic[]> {
    if (this.#knownIn(file, range).length === 0) return [];
    this.#changed.add('');
    await this.catchUp();
    return this.#knownIn(file, range);
  }

  #knownIn(file: TextFile, range: Range): AppDiagnostic[] {
    const [from, to] = [file.offsetAt(range.start), file.offsetAt(range.end)];
    return this.#problems().filter((problem) => {
      const { start, end } = problem.file === file.path ? file.offsetsOf(problem) : { start: -1, end: -1 };
      return start <= to && from <= end;
    });
  }

  // Nothing here waits for more than a settled promise, so no edit arrives between the check and its report.
  async #publish(): Promise<void> {
    const changed = new Set(this.#changed);
    this.#changed.clear();
    const { documents, apps } = this.workspace;
    const open = apps.all().filter(({ files }) => documents.openPaths.some((path) => files.has(path)));
    const served = new Set(open.flatMap(({ files }) => [...files]));
    const touchesAll = [...changed].some((path) => !served.has(path));
    const checked = new Map<string, AppDiagnostic[]>();
    for (const app of open) {
      const isCurrent = !touchesAll && ![...changed].some((path) => app.files.has(path));
      checked.set(
        app.entry,
        (isCurrent ? this.#checked.get(app.entry) : undefined) ?? (await this.#check(app)),
      );
    }
    this.#checked = checked;

    const byFile = this.#diagnosticsByFile();
    for (const path of new Set([...byFile.keys(), ...this.#shown.keys(), ...changed])) {
      const isAwaited = changed.has(path) && (served.has(path) || this.#served.has(path));
      this.#send(path, byFile.get(path) ?? [], isAwaited);
    }
    this.#served = served;
  }

  async #check({ entry }: App): Promise<AppDiagnostic[]> {
    try {
      return await checkApp(this.workspace, entry);
    } catch (error) {
      // One app's failure must leave neither its own old findings nor those of the other apps standing.
      this.connection.console.error(`The check of ${entry} failed: ${describeThrown(error)}`);
      return [];
    }
  }

  #diagnosticsByFile(): Map<string, Diagnostic[]> {
    const byFile = new Map<string, Diagnostic[]>();
    const files = new Map<string, TextFile>();
    for (const problem of this.#problems()) {
      const file = files.get(problem.file) ?? this.workspace.files.get(problem.file);
      files.set(problem.file, file);
      if (isToldElsewhere(problem, file, this.workspace.checkedElsewhere)) continue;
      addToGroup(byFile, problem.file, toDiagnostic(problem, file));
    }
    return byFile;
  }

  /** Each once, though several apps share its file. */
  #problems(): AppDiagnostic[] {
    const all = [...this.#checked.values()].flat();
    return [...new Map(all.map((problem) => [identityOf(problem), problem])).values()];
  }

  #send(path: string, diagnostics: Diagnostic[], isAwaited: boolean): void {
    const { documents } = this.workspace;
    const [shown, uri, json] = [this.#shown.get(path), documents.uriOf(path), JSON.stringify(diagnostics)];
    if (shown && shown.uri !== uri) void this.connection.sendDiagnostics({ uri: shown.uri, diagnostics: [] });
    else if (!isAwaited && json === (shown?.json ?? '[]')) return;
    if (diagnostics.length === 0) this.#shown.delete(path);
    else this.#shown.set(path, { uri, json });
    void this.connection.sendDiagnostics({ uri, version: documents.versionOf(path), diagnostics });
  }
}
