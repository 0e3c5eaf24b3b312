const HIDDEN = '***';
const SECRET_WORD =
  'passw(?:or)?d|pwd|secret|token|credential|(?:access|api|private|account)[._-]?key|signature|\\bsig';

const USER_INFO = /(\b[a-z][\w+.-]{0,20}:\/\/[^\s/:@]{0,200}:)[^\s]{1,300}@/gi;
const ORACLE_LOGIN = /(\bjdbc:oracle:\w+:[^\s/@]{1,100}\/)[^\s@]{1,200}@/gi;
const SCHEME_AND_TOKEN = /\b(Bearer|Basic|Negotiate) [\w+/=.~-]{8,}/g;
const ASSIGNMENT = new RegExp(
  `((?:${SECRET_WORD})[\\w.-]{0,40}["']?\\s{0,3}[=:]\\s{0,3})(?:"[^"]*"?|'[^']*'?|[^\\s&;,]+)`,
  'gi',
);
const OPTION = new RegExp(`(--[\\w.-]{0,40}(?:${SECRET_WORD})[\\w.-]{0,40} +)[^\\s-]\\S*`, 'gi');

export function redactUrl(url: string): string {
  return url.includes('@') ? url.replace(USER_INFO, `$1${HIDDEN}@`) : url;
}

/** Exceptions and diagnostics quote connection strings and configuration, secrets included. */
export function redact(text: string): string {
  return redactUrl(text)
    .replace(ORACLE_LOGIN, `$1${HIDDEN}@`)
    .replace(SCHEME_AND_TOKEN, `$1 ${HIDDEN}`)
    .replace(ASSIGNMENT, `$1${HIDDEN}`)
    .replace(OPTION, `$1${HIDDEN}`);
}
