import type { MergedConfig } from '../../config/merge/merge-layers.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { Candidates } from './candidates.js';
import type { AutowireStep, Search } from './reason.js';
import type { Form } from './references.js';

/** The services for a parameter. A list has no `form`. */
export interface ChosenServices {
  step: AutowireStep;
  ids: readonly string[];
  form?: Form;
  search?: Search;
  /** They have the type only if type arguments are ignored. */
  isLoose?: boolean;
  /** An optional parameter takes this choice only if that causes no error, and a partial never does. */
  isTentative?: boolean;
}

/** What the choices for all the services of a config share. */
export interface ChooserContext {
  config: MergedConfig;
  source: SourceReader;
  candidates: () => Candidates;
  /** Whether Inversify's `modules` or `parent` bind an id. */
  isExternal: (id: string) => boolean;
  /** How often a near spelling of an id has been sought. Each search reads every id, so only the first few are made. */
  searchCount: number;
}
