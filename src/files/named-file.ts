import { readFileSync } from 'node:fs';
import { UserError } from '../model/user-error.ts';
import { decodeText } from '../text/decode.ts';

/** Reads a file that the config names. `key` is the setting that names it, for the error message. */
export function readNamedFile(key: string, file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UserError(`${key}: ${file} cannot be read: ${code === 'ENOENT' ? 'there is no such file' : message}`);
  }
}

/** Reads a setting that is given inline as `key`, or in the file that `key_file` names. */
export function inlineOrFile(key: string, inline: string | undefined, file: string | undefined): string | undefined {
  if (file === undefined) return inline;
  const bytes = readNamedFile(`${key}_file`, file);
  let text: string;
  try {
    text = decodeText(bytes).trim();
  } catch {
    throw new UserError(`${key}_file: ${file} is not text; a JKS, PKCS #12 or DER file has to be converted to PEM`);
  }
  if (text === '') throw new UserError(`${key}_file: ${file} is empty`);
  return text;
}
