/** Quotes the text as one shell word. Control characters are escaped, because a page or clipboard would alter them. */
export function shellQuote(text: string): string {
  if (/^[\w@%+:,./-]+$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;
  return `$'${text.replace(/[\p{Cc}'\\!]/gu, (char) => [...Buffer.from(char)].map(octal).join(''))}'`;
}
