// After a release: `npx tsx test/released/record.ts DIR` adds the names of the built checkout in DIR to names.yml.
import { existsSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { stringify } from 'yaml';
import { gatherNames } from './gather.ts';
import { merge, NAMES_FILE, releasedNames } from './names.ts';

const WATCH_MS = 20_000;
const HEADER = `# The names that releases have published. names.test.ts fails when one of them goes. Never remove a line.
# After a release, \`npx tsx test/released/record.ts DIR\` adds the names of the built checkout in DIR.
`;

const until = Date.now() + WATCH_MS;
const found = await gatherNames(resolve(process.argv[2] ?? '.'), () => Date.now() > until);
writeFileSync(NAMES_FILE, HEADER + stringify(merge(existsSync(NAMES_FILE) ? releasedNames() : {}, found)));
