// A file of its own, so that the parser is loaded only when there is something to parse.
export { parse } from '@babel/parser';
