// A file of its own, so that the resolver is loaded only when a package is named.
export { moduleResolve } from 'import-meta-resolve';
