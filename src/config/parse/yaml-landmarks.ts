import { CST, Lexer } from 'yaml';

/** What the parser's errors tell only in words. */
export interface Landmarks {
  /** The start and end of each outermost `[ ]` and `{ }`. */
  flows: [start: number, end: number][];
  /** Where each quote that is not closed opens, by the offset at which the parser gives up on it. */
  openQuotes: Map<number, number>;
}

const MARKERS = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];

export function findLandmarks(text: string): Landmarks {
  const landmarks: Landmarks = { flows: [], openQuotes: new Map() };
  let flow: [number, number] = [0, 0];
  let [offset, depth, previous] = [0, 0, ''];
  for (const lexeme of new Lexer().lex(text)) {
    const type = previous === CST.SCALAR ? 'scalar' : CST.tokenType(lexeme);
    const end = offset + (MARKERS.includes(lexeme) ? 0 : lexeme.length);
    if (type === 'flow-seq-start' || type === 'flow-map-start') {
      if (depth++ === 0) landmarks.flows.push((flow = [offset, text.length]));
    } else if (
      depth > 0 &&
      (type === 'flow-seq-end' || type === 'flow-map-end' || type === 'flow-error-end')
    ) {
      depth = type === 'flow-error-end' ? 0 : depth - 1;
      if (depth === 0) flow[1] = offset;
    } else if (type?.endsWith('quoted-scalar') && (lexeme.length === 1 || lexeme.at(-1) !== lexeme[0])) {
      landmarks.openQuotes.set(end, offset);
    }
    [offset, previous] = [end, lexeme];
  }
  return landmarks;
}
