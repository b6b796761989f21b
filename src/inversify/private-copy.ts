// The build turns this file into dist/private-inversify.cjs, with all of Inversify inside it.
export { Container } from 'inversify';
