// Compiled containers import Inversify statically, so that bundlers follow it and drop what is unused.
export { Container as Inversify } from 'inversify';
