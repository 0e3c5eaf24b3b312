import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startExporter } from '../support/exporter.ts';
import { namesOfCommands } from './commands.ts';
import { merge, type Names } from './names.ts';
import { type Scene, startScene, storeWithHistory } from './scene.ts';
import { namesInAnswers, routesAndParameters } from './server.ts';
import { namesInFiles } from './shipped-files.ts';

/**
 * The public names of the built checkout in `root`, found as a user would find them: nothing of the program is imported.
 * The server is read again and again until `enough` says that its answers so far have shown enough.
 */
export async function gatherNames(root: string, enough: (seen: Names) => boolean): Promise<Names> {
  const command = [process.execPath, join(root, 'dist/main.js')];
  const inFiles = namesInFiles(root);
  // An alert links to the runbook of its problem, or to the one of its own name.
  const runbooks = [...(inFiles.problems_and_causes ?? []), ...(inFiles.rules ?? [])].filter((name) =>
    /^\w+$/.test(name),
  );

  async function namesOfServer({ config }: Scene): Promise<Names> {
    const args = ['--web.enable-lifecycle', '--storage.path', storeWithHistory()];
    const exporter = await startExporter({ command, config, args });
    try {
      let seen = await namesInAnswers(exporter.url);
      while (!enough(seen)) {
        await sleep(250);
        seen = merge(seen, await namesInAnswers(exporter.url));
      }
      return merge(seen, await routesAndParameters(exporter.url, runbooks));
    } finally {
      await exporter.stop();
    }
  }

  const scene = await startScene();
  try {
    return merge(inFiles, ...(await Promise.all([namesOfServer(scene), namesOfCommands(command, scene)])));
  } finally {
    await scene.close();
  }
}
