import { type Paint, printable } from './terminal.js';

/** A longer cell runs on, so that it does not push its column out for every row. */
const WIDEST_COLUMN = 60;

export interface TableStyle {
  /** The first row is a heading. A column with nothing under its heading is left out. */
  heading?: Paint;
  /** The columns that hold numbers. */
  rightAligned?: readonly number[];
  indent?: string;
}

/** Rows of aligned cells. Each cell is made one line of plain text. */
export function formatTable(rows: readonly (readonly string[])[], style: TableStyle = {}): string {
  const { heading, rightAligned = [], indent = '' } = style;
  const cells = rows.map((row) => row.map((cell) => printable(cell.replace(/[\t\n\r]+/g, ' ')).trimEnd()));
  const columns = (cells[0] ?? [])
    .map((_, index) => ({ index, lengths: cells.map((row) => row[index]?.length ?? 0) }))
    .filter(({ lengths }) => lengths.slice(heading ? 1 : 0).some((length) => length > 0))
    .map(({ index, lengths }) => ({
      index,
      width: lengths.reduce(
        (widest, length) => (length > WIDEST_COLUMN ? widest : Math.max(widest, length)),
        0,
      ),
    }));
  const lines = cells.map((row) => {
    const padded = columns.map(({ index, width }) =>
      rightAligned.includes(index) ? (row[index] ?? '').padStart(width) : (row[index] ?? '').padEnd(width),
    );
    return (indent + padded.join('  ')).trimEnd();
  });
  return lines.map((line, index) => (heading && index === 0 ? heading('bold', line) : line)).join('\n');
}
