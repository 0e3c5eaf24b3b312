import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { readNamedFile } from '../../files/named-file.ts';
import { UserError } from '../../model/user-error.ts';
import { decodeText } from '../../text/decode.ts';

/** Gives a setting's value with its variables filled in. An unknown variable stays as it is written, as in Hadoop. */
export type HadoopSettings = (name: string) => string | undefined;

interface Property {
  readonly name: string;
  readonly value: string;
  readonly final: boolean;
}

interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  readonly text: string;
}

/** The parser gives a node as `{ tag: children, ':@': attributes }` or `{ '#text': text }`. */
type ParsedNode = Readonly<Record<string, unknown>>;

const MAX_SUBSTITUTIONS = 20;
const VARIABLE = /\$\{([^}$ ]+)\}/;

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  removeNSPrefix: true,
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  ignorePiTags: true,
  ignoreDeclaration: true,
});

/** A later value wins, unless the earlier one is final. */
export function readHadoopSettings(files: readonly string[], env: NodeJS.ProcessEnv): HadoopSettings {
  const properties = new Map<string, Property>();
  for (const property of files.flatMap((file) => propertiesOf(file, []))) {
    if (!properties.get(property.name)?.final && (property.value || property.final))
      properties.set(property.name, property);
  }

  function variable(name: string): string | undefined {
    const [, key, colon, fallback] = /^env\.([^:-]+)(?:(:?)-(.*))?$/.exec(name) ?? [];
    if (key === undefined) return properties.get(name)?.value;
    return colon ? env[key] || fallback : (env[key] ?? fallback);
  }

  return (name) => {
    let value = properties.get(name)?.value ?? '';
    for (let round = 0; round < MAX_SUBSTITUTIONS; round++) {
      value = value.replace(VARIABLE, (written, inner: string) => variable(inner) ?? written);
    }
    return value.trim() || undefined;
  };
}

function propertiesOf(file: string, includers: readonly string[]): Property[] {
  if (includers.includes(file)) throw new UserError(`conf_dir: ${file} includes itself`);

  function include({ attributes: { href = '' }, children }: Element): Property[] {
    const target = resolve(dirname(file), href.replace(/^file:(\/\/)?/, ''));
    const fallback = children.find(({ tag }) => tag === 'fallback');
    if (href && existsSync(target)) return propertiesOf(target, [...includers, file]);
    if (fallback) return fallback.children.flatMap(walk);
    throw new UserError(`conf_dir: ${file} includes "${href}", and there is no such file`);
  }

  function walk(element: Element): Property[] {
    if (element.tag === 'include') return include(element);
    if (element.tag !== 'property') return element.children.flatMap(walk);
    const part = (name: string): string =>
      (element.children.findLast(({ tag }) => tag === name)?.text ?? element.attributes[name] ?? '').trim();
    return [{ name: part('name'), value: part('value'), final: part('final') === 'true' }];
  }

  return parseXml(file).flatMap(walk);
}

/** No message quotes the file, which may hold passwords. */
function parseXml(file: string): Element[] {
  const text = textOf(readNamedFile('conf_dir', file)).trimEnd();
  const validation = XMLValidator.validate(text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1'));
  if (validation !== true) throw new UserError(`conf_dir: ${file}:${validation.err.line}: is not well-formed XML`);
  try {
    return elementsOf(parser.parse(text));
  } catch {
    throw new UserError(
      `conf_dir: ${file} uses XML that is not supported, such as an external entity; give urls instead`,
    );
  }
}

/** Only addresses are read, and they are ASCII, so a comment in some legacy code page does no harm. */
function textOf(bytes: Buffer): string {
  if (bytes[0] === 0x3c && bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0 && bytes[1] === 0x3c) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return decodeText(bytes);
  } catch {
    return bytes.toString('latin1');
  }
}

function elementsOf(nodes: readonly ParsedNode[]): Element[] {
  return nodes.flatMap(({ ':@': attributes = {}, ...node }) => {
    const [tag = '', content] = Object.entries(node)[0] ?? [];
    if (!Array.isArray(content)) return [];
    const text = content.map((child: ParsedNode) => child['#text'] ?? '').join('');
    return { tag, attributes: attributes as Element['attributes'], children: elementsOf(content), text };
  });
}
