import { type Connection, type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver';
import { type Finding, identityOf } from '../../check/findings.js';
import { addToGroup } from '../../data/plain-data.js';
import { describeThrown } from '../../errors/wirefile-error.js';
import type { App } from '../workspace/apps.js';
import type { TextFile } from '../workspace/text-file.js';
import type { Workspace } from '../workspace/workspace.js';
import { type AppResult, checkApp } from './check-app.js';
import { isToldElsewhere } from './told-elsewhere.js';

// Long enough for the messages of one action, such as a rename across files, to arrive together.
const SETTLE_MS = 10;

type Checked = Pick<AppResult, 'environments' | 'findings'>;

export function toDiagnostic(finding: Finding, file: TextFile, environments: readonly string[]): Diagnostic {
  const { code, severity, message, hint } = finding;
  const affects =
    finding.environments.length < environments.length ? [`Affects: ${finding.environments.join(', ')}`] : [];
  return {
    range: file.rangeOf(file.stretchOf(finding.file === undefined ? {} : finding)),
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: 'wirefile',
    message: [message, hint, ...affects].join('\n'),
  };
}

/** Keeps the editor told of the mistakes in each app that has a file open. */
export class Publisher {
  readonly #changed = new Set<string>();
  #checked = new Map<string, Checked>();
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

  // Nothing here waits for more than a settled promise, so no edit arrives between the check and its report.
  async #publish(): Promise<void> {
    const changed = new Set(this.#changed);
    this.#changed.clear();
    const { documents, apps } = this.workspace;
    const open = apps.all().filter(({ files }) => documents.openPaths.some((path) => files.has(path)));
    const served = new Set(open.flatMap(({ files }) => [...files]));
    const touchesAll = [...changed].some((path) => !served.has(path));
    const checked = new Map<string, Checked>();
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

  async #check({ entry }: App): Promise<Checked> {
    try {
      const { environments, findings } = await checkApp(this.workspace, entry);
      return { environments, findings };
    } catch (error) {
      // One app's failure must leave neither its own old findings nor those of the other apps standing.
      this.connection.console.error(`The check of ${entry} failed: ${describeThrown(error)}`);
      return { environments: [], findings: [] };
    }
  }

  #diagnosticsByFile(): Map<string, Diagnostic[]> {
    const byFile = new Map<string, Diagnostic[]>();
    const files = new Map<string, TextFile>();
    const told = new Set<string>();
    for (const [entry, { environments, findings }] of this.#checked) {
      for (const finding of findings) {
        const path = finding.file ?? entry;
        const file = files.get(path) ?? this.workspace.files.get(path);
        files.set(path, file);
        if (told.has(identityOf(finding)) || isToldElsewhere(finding, file, this.workspace.checkedElsewhere))
          continue;
        told.add(identityOf(finding));
        addToGroup(byFile, path, toDiagnostic(finding, file, environments));
      }
    }
    return byFile;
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
