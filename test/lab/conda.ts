// Programs that Debian lacks, from conda-forge.
import { join } from 'node:path';
import { installOnce } from './install.ts';
import { run } from './process.ts';

/** The path of `program` from a package. Only for self-contained programs, since the folder is moved once it is complete. */
export async function condaProgram(name: string, version: string, program: string): Promise<string> {
  const dir = await installOnce(`${name}-${version}`, async (partial) => {
    const prefix = join(partial, 'env');
    await run('micromamba', ['create', '-y', '-q', '-p', prefix, '-c', 'conda-forge', `${name}=${version}`], {
      timeoutMs: 900_000,
    });
  });
  return join(dir, 'env', 'bin', program);
}
