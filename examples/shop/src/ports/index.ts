export * from './outside.js';
export * from './storage.js';
