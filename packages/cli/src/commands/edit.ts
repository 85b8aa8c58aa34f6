import { fileURLToPath } from 'node:url';
import type { Encoding } from '@mca-kit/adf-parser';
import { type Command, InvalidArgumentError } from 'commander';
import { encodingOption } from '../adf-input/options.ts';
import { print } from '../terminal.ts';

const HIGHEST_PORT = 65535;

interface EditOptions {
  readonly port?: number;
  readonly open: boolean;
  readonly export?: string;
  readonly encoding?: Encoding;
}

export function register(program: Command): void {
  program
    .command('edit')
    .description('Open ADFs and cards in the web workbench, with live conflict markers and a Model 80 in the page')
    .argument(
      '[path...]',
      'a card folder, a folder of them, a system.json, ADFs in slot order, or a diskette image for drive A',
    )
    .option('--port <n>', 'listen on this port; 0 takes any (default: the first free one from 8580)', parsePort)
    .option('--no-open', 'only print the address')
    .option('--export <dir>', 'write a static site that holds the workspace, and serve nothing')
    .addOption(encodingOption())
    .addHelpText('after', '\nExample:\n  mca edit @6A10.adf @5085.ADF boot.img\n  mca edit my-card --export site')
    .action(edit);
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > HIGHEST_PORT) {
    throw new InvalidArgumentError(`A port is a number from 0 to ${HIGHEST_PORT}.`);
  }
  return Number(text);
}

async function edit(paths: string[], options: EditOptions): Promise<void> {
  const { Projects } = await import('../edit/projects.ts');
  const { listSite } = await import('../edit/site.ts');
  const { serve, USUAL_PORT } = await import('../edit/server.ts');
  const { openBrowser } = await import('../edit/open-browser.ts');

  const projects = await Projects.open(paths, options.encoding);
  const folder = fileURLToPath(new URL('editor', import.meta.url));
  const site = listSite(folder);
  if (options.export !== undefined) {
    return (await import('../edit/export.ts')).exportSite(projects, folder, options.export);
  }
  const url = await serve(site, projects, options.port);
  print(url);
  process.stderr.write('The workbench is at the address above. Press Ctrl+C to stop.\n');
  const port = Number(new URL(url).port);
  if (options.port === undefined && port !== USUAL_PORT) {
    process.stderr.write(
      `Port ${USUAL_PORT} is in use, so this is port ${port}. A browser keeps unsaved changes by port: ` +
        `to come back to those of this run, add --port ${port}.\n`,
    );
  }
  if (options.open) openBrowser(url);
}
