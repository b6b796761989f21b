export { Products } from './products.js';
export type { Product } from './repository.js';
