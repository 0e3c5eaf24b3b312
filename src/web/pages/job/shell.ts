/** One word for a shell. Control characters would not survive a page and a clipboard, so they are spelt out. */
export function shellQuote(text: string): string {
  if (/^[\w@%+:,./-]+$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;
  return `$'${text.replace(/[\p{Cc}'\\!]/gu, (char) => [...Buffer.from(char)].map(octal).join(''))}'`;
}
