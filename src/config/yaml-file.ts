import { readFileSync } from 'node:fs';
import { type Document, isNode, LineCounter, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { UserError } from '../model/user-error.ts';
import { decodeText } from '../text/decode.ts';

/** Reads and validates a YAML file. Each error names the file, the line and the key, and none quotes the file. */
export function readYamlFile<T>(file: string, schema: z.ZodType<T>): T {
  const text = readText(file);
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true });
  const where = (offset: number | undefined): string =>
    offset === undefined ? file : `${file}:${lines.linePos(offset).line}`;

  const [syntaxError] = document.errors;
  // Text copied from a web page has these, and they look like spaces.
  const oddSpace = syntaxError ? text.indexOf('\u00a0') : -1;
  if (oddSpace >= 0) throw new UserError(`${where(oddSpace)}: has a no-break space; type a plain space there`);
  if (syntaxError) throw new UserError(`${where(syntaxError.pos[0])}: ${explain(syntaxError)}`);

  const result = schema.safeParse(toPlain(document, file) ?? {});
  if (result.success) return result.data;
  const messages = result.error.issues.map((issue) => `${where(offsetOf(document, issue))}: ${describeIssue(issue)}`);
  throw new UserError(messages.join('\n'));
}

export function describeIssue({ path, message }: z.core.$ZodIssue): string {
  const key = path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`)).join('');
  return key ? `${key.slice(1)}: ${message}` : message;
}

function readText(file: string): string {
  try {
    return decodeText(readFileSync(file)).replace(/\r\n?/g, '\n');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_ENCODING_INVALID_ENCODED_DATA') throw new UserError(`${file}: is not UTF-8; save it as UTF-8`);
    throw new UserError(`${file}: cannot be read: ${code === 'ENOENT' ? 'there is no such file' : message}`);
  }
}

function explain({ code, message }: { code: string; message: string }): string {
  if (code === 'MULTIPLE_DOCS') return 'holds a second YAML document; remove the --- line';
  if (code === 'BAD_DQ_ESCAPE') return 'a backslash in double quotes starts an escape; use single quotes';
  if (code === 'TAB_AS_INDENT') return 'is indented with a tab; YAML needs spaces';
  if (code === 'DUPLICATE_KEY') return 'has a key twice in one section';
  return `is not valid YAML: ${message.replace(/: .*/s, '')}`;
}

function toPlain(document: Document, file: string): unknown {
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'number') node.value = node.source;
    },
  });
  try {
    return document.toJS();
  } catch {
    throw new UserError(`${file}: has an alias that cannot be resolved; put quotes around a value that starts with *`);
  }
}

function offsetOf(document: Document, issue: z.core.$ZodIssue): number | undefined {
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
  for (let length = path.length; length > 0; length--) {
    const node = document.getIn(path.slice(0, length), true);
    if (isNode(node)) return node.range?.[0];
  }
  return undefined;
}
