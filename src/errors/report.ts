import { type Advice, adviceText, type Fix } from './advice.js';
import { byPlace, type Diagnostic, type DiagnosticCode, type Place } from './diagnostic.js';
import { SourceText } from './excerpt.js';
import { MASK, maskUrlPasswords } from './secrets.js';
import { ConfigError, MOST_SHOWN } from './wirefile-error.js';

/** A hint that searches for a near spelling is a function, so that only the ones shown are worked out. */
export type Hint = Advice | (() => Advice);

export function adviceOf(hint: Hint): Advice {
  return typeof hint === 'function' ? hint() : hint;
}

/** A type that a parameter needs, and that no service has. */
export interface LackedType {
  /** Equal for parameters of the same type. */
  key: string;
  text: string;
  /** The type as a config writes it, if it can be written. */
  written?: string;
}

/** What our own code needs to know of a mistake, beyond its `code`. Messages are for people, and are never matched. */
export type Detail =
  /** `${name:…}` names a resolver that the options do not hold. */
  | { kind: 'unknown-resolver' }
  /** A class that requires arguments is given none. */
  | { kind: 'no-arguments' }
  /** `bind: { [bindKey]: … }` on the service settles it. `values` has the YAML that gives each of `candidates`. */
  | {
      kind: 'unwired';
      service: string;
      bindKey: string;
      candidates: string[];
      values: string[];
      lacks?: LackedType;
    }
  /** A list or an optional parameter of the service does not get `candidates`, which nearly fit. */
  | { kind: 'near-miss'; service: string; parameter: string; candidates: string[] }
  /** The hint, and the message from the offset `thrownFrom`, are what a module threw, and may repeat a secret. */
  | { kind: 'import-failed'; thrownFrom: number };

/** A diagnostic as our own code sees it. Users never get the `detail` or the `fix`. */
export interface DetailedDiagnostic extends Diagnostic {
  detail?: Detail;
  fix?: Fix;
}

interface ReportEntry {
  severity: Diagnostic['severity'];
  code: DiagnosticCode;
  at: Place;
  message: string;
  hint: Hint;
  detail: Detail | undefined;
}

// A mistake under a YAML anchor is reached by way of every alias, and these messages differ each time.
const NAMED_BY_PATH = new Set<DiagnosticCode>(['schema', 'unknown-service', 'missing-value']);
const THROWN = new WeakMap<ConfigError, readonly DetailedDiagnostic[]>();
const LONGEST_MESSAGE = 2000;
const QUOTED = /"([^"]*)"|'@*([^' ]*)'/g;

/** Collects the diagnostics of one run, each once. */
export class Report {
  readonly #found = new Map<string, ReportEntry>();
  readonly #sources = new Map<string, SourceText>();
  /** For each kind of mistake at each position, the path by which it was first reached. */
  readonly #firstPaths = new Map<string, string>();
  readonly #muted = new Set<DiagnosticCode>();
  #errorCount = 0;

  /** Makes a file's text available for excerpts. */
  addSource(file: string, text: string): void {
    this.#sources.set(file, new SourceText(text));
  }

  /** Drops later diagnostics of these kinds, which would only follow from an error that has been reported. */
  mute(...codes: DiagnosticCode[]): void {
    for (const code of codes) this.#muted.add(code);
  }

  error(code: DiagnosticCode, at: Place | undefined, message: string, hint: Hint, detail?: Detail): void {
    this.add('error', code, at, message, hint, detail);
  }

  warn(code: DiagnosticCode, at: Place | undefined, message: string, hint: Hint, detail?: Detail): void {
    this.add('warning', code, at, message, hint, detail);
  }

  add(
    severity: Diagnostic['severity'],
    code: DiagnosticCode,
    at: Place | undefined,
    message: string,
    hint: Hint,
    detail?: Detail,
  ): void {
    if (this.#muted.has(code)) return;
    const { file, line, column, path } = at ?? {};
    const position = [severity, code, file ?? path, line, column].join('\0');
    if (NAMED_BY_PATH.has(code) && line !== undefined && path !== undefined) {
      if ((this.#firstPaths.get(position) ?? path) !== path) return;
      this.#firstPaths.set(position, path);
    }
    const key = `${position}\0${clip(message)}`;
    if (this.#found.has(key)) return;
    if (severity === 'error') this.#errorCount++;
    this.#found.set(key, { severity, code, at: at ?? {}, message, hint, detail });
  }

  /** Adds a diagnostic that another report has made, with its detail and its fix. */
  copy(diagnostic: DetailedDiagnostic): void {
    const { severity, code, message, hint, detail, fix } = diagnostic;
    this.add(severity, code, diagnostic, message, fix ? { text: hint, fix } : hint, detail);
  }

  /** The details of what has been reported, for a check that must not repeat another. */
  get details(): Detail[] {
    return [...this.#found.values()].flatMap(({ detail }) => detail ?? []);
  }

  get errorCount(): number {
    return this.#errorCount;
  }

  /** True if excerpts mask some of this position, so that a message must not repeat it. */
  isSecret(at: Place): boolean {
    return this.#secretAt(at) !== '';
  }

  /** In the order that the files were read, then by position. */
  get diagnostics(): Diagnostic[] {
    return this.detailed.map(withoutDetail);
  }

  /** The {@link diagnostics}, each with its `detail` and its `fix`. */
  get detailed(): DetailedDiagnostic[] {
    const compare = byPlace(this.#sources.keys());
    const shown = { error: 0, warning: 0 };
    return [...this.#found.values()]
      .sort((a, b) => compare(a.at, b.at))
      .map((entry) => this.#describe(entry, shown[entry.severity]++ < MOST_SHOWN));
  }

  throwIfErrors(): void {
    if (this.#errorCount === 0) return;
    const { detailed } = this;
    const error = new ConfigError(detailed.map(withoutDetail));
    THROWN.set(error, detailed);
    throw error;
  }

  #describe(entry: ReportEntry, isShown: boolean): DetailedDiagnostic {
    if (isShown && typeof entry.hint === 'function') entry.hint = entry.hint();
    const { severity, code, at, message, hint, detail } = entry;
    const advice = typeof hint === 'function' ? 'Check the spelling.' : hint;
    const { file, line, column, path, length } = at;
    const secret = this.#secretAt(at);
    return {
      code,
      severity,
      message: withoutSecrets(message, secret),
      hint: withoutSecrets(adviceText(advice), secret),
      file,
      line,
      column,
      path,
      length,
      excerpt: isShown ? this.#sources.get(file ?? '')?.excerptAt(at) : undefined,
      detail,
      fix: typeof advice === 'string' ? undefined : advice.fix,
    };
  }

  #secretAt(at: Place): string {
    return this.#sources.get(at.file ?? '')?.secretAt(at) ?? '';
  }
}

/** The diagnostics of an error, with the details and fixes that its public list leaves out. */
export function detailedIn(error: ConfigError): readonly DetailedDiagnostic[] {
  return THROWN.get(error) ?? error.diagnostics;
}

/** What may be handed to a user, or printed as JSON. */
export function withoutDetail<Full extends DetailedDiagnostic>(
  diagnostic: Full,
): Omit<Full, 'detail' | 'fix'> {
  const shown = { ...diagnostic };
  delete shown.detail;
  delete shown.fix;
  return shown;
}

function clip(text: string): string {
  const half = LONGEST_MESSAGE / 2;
  return text.length > LONGEST_MESSAGE ? `${text.slice(0, half)}…${text.slice(-half)}` : text;
}

/** A password such as `@x1` or `a${b}` is misread as a name, and a message about that name quotes it. */
function withoutSecrets(text: string, secret: string): string {
  const hide = (quoted: string, double?: string, single?: string): string => {
    const name = double ?? single ?? '';
    return /[\p{L}\p{N}]/u.test(name) && secret.includes(name) ? quoted.replace(name, MASK) : quoted;
  };
  const masked = maskUrlPasswords(secret === '' ? text : text.replace(QUOTED, hide));
  return clip(masked).replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}
