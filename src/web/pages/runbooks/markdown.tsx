import { Marked, type MarkedToken, type Token, type Tokens } from 'marked';
import type { ComponentChildren, VNode } from 'preact';
import { safeHttpUrl } from '../links.ts';

// Only marked's lexer is used. Its tokens become Preact elements, so no text can reach a page as raw HTML.

/** HTML is not recognised, so that a placeholder such as `<job id>` stays ordinary text. */
const marked = new Marked({ tokenizer: { html: () => undefined, tag: () => undefined } });

/** Returns the address of the runbook that an anchor or a code span names, if there is one. */
type ResolveLink = (anchor: string) => string | undefined;

export function parseMarkdown(text: string): MarkedToken[] {
  // The wider `Token` type only adds the tokens of extensions, and none are installed.
  return marked.lexer(text) as MarkedToken[];
}

interface Context {
  readonly resolve: ResolveLink;
  /** It is applied to code after the parsing, so that what it puts in stays text. */
  readonly fill?: (code: string) => string;
}

export function Markdown({ text, ...context }: Context & { text: string }): VNode {
  return <>{renderAll(parseMarkdown(text), context)}</>;
}

function renderAll(tokens: readonly Token[], context: Context): ComponentChildren[] {
  return tokens.map((token) => render(token as MarkedToken, context));
}

function render(token: MarkedToken, context: Context): ComponentChildren {
  const { resolve, fill = (code) => code } = context;
  const children = 'tokens' in token && token.tokens ? renderAll(token.tokens, context) : undefined;
  switch (token.type) {
    case 'heading':
      // The page's own title is the only h1, and the runbook's headings are one level below it.
      return <h2>{children}</h2>;
    case 'paragraph':
      return <p>{children}</p>;
    case 'text':
      // The text of a list item has tokens of its own. It is shown as a paragraph, so that all lists are spaced alike.
      return children ? <p>{children}</p> : token.text.replace(/\s*\n\s*/g, ' ');
    case 'code':
      return <pre>{fill(token.text)}</pre>;
    case 'blockquote':
      return <blockquote>{children}</blockquote>;
    case 'list': {
      const items = renderAll(token.items, context);
      return token.ordered ? (
        <ol start={token.start === 1 ? undefined : Number(token.start)}>{items}</ol>
      ) : (
        <ul>{items}</ul>
      );
    }
    case 'list_item':
      return <li>{children}</li>;
    case 'table':
      return renderTable(token, context);
    case 'hr':
      return <hr />;
    case 'br':
      return <br />;
    case 'strong':
      return <strong>{children}</strong>;
    case 'em':
      return <em>{children}</em>;
    case 'del':
      return <del>{children}</del>;
    case 'codespan':
      return <code>{linkTo(resolve(token.text), fill(token.text))}</code>;
    case 'link':
      return renderLink(token, children, resolve);
    // The content security policy blocks images from elsewhere, so an image is shown as its description.
    case 'image':
    case 'escape':
      return token.text;
    case 'space':
    case 'def':
      return null;
    default:
      return token.raw;
  }
}

/** The other pages of the manual are not served, so a link to one names its file. */
function renderLink({ href }: Tokens.Link, text: ComponentChildren, resolve: ResolveLink): ComponentChildren {
  const page = /^[\w-]+\.md\b/.exec(href)?.[0];
  if (page) return [text, ' (', <code key={page}>docs/{page}</code>, ')'];
  return linkTo(href.startsWith('#') ? resolve(href.slice(1)) : safeHttpUrl(href), text);
}

function linkTo(href: string | undefined, text: ComponentChildren): ComponentChildren {
  return href ? <a href={href}>{text}</a> : text;
}

function renderTable({ header, rows }: Tokens.Table, context: Context): VNode {
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {header.map((cell, index) => (
              <th key={index} scope="col">
                {renderAll(cell.tokens, context)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, index) => (
                <td key={index} class="text">
                  {renderAll(cell.tokens, context)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
