import type { ComponentChildren, VNode } from 'preact';
import { Unknown } from './text.tsx';

export interface Column<Row> {
  readonly name: string;
  /** Returns `undefined` if the value is not known. */
  readonly cell: (row: Row) => ComponentChildren;
  /** A `main` column takes the remaining width, and wraps. */
  readonly kind?: 'main' | 'number' | 'text';
  /** A minor column is hidden on narrow screens. */
  readonly minor?: boolean;
}

export function Table<Row>({ columns, rows }: { columns: readonly Column<Row>[]; rows: readonly Row[] }): VNode {
  const classOf = ({ kind, minor }: Column<Row>): string | undefined =>
    [kind, minor && 'minor'].filter(Boolean).join(' ') || undefined;
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.name} scope="col" class={classOf(column)}>
                {column.name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {columns.map((column) => (
                <td key={column.name} class={classOf(column)}>
                  {column.cell(row) ?? <Unknown />}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
