/** One export, as a module's source shows it. */
export interface ScannedExport {
  /** `default` for the default export or `module.exports` itself, and `*` for all of another module's. */
  name: string;
  /** A `reexport` comes from another module. Whatever only running the module could tell is a `value`. */
  kind: 'class' | 'function' | 'value' | 'reexport';
  /** The public methods that a class or object literal spells out, static ones too, in source order. */
  methods: string[];
}
