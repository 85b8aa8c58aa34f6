// Runs Yosys, which npm installs as WebAssembly.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DesignError, explainYosysError, type Loss, lossesInLog, type Netlist, YOSYS_INPUT } from '@mca-kit/netlist';
import manifest from '../../../../../package.json' with { type: 'json' };
import { shownPath } from '../model-error.ts';
import { isFile } from '../user-modules.ts';
import { cached } from './cache.ts';
import { languagesOf, type Sources } from './sources.ts';

const PACKAGE = '@yowasp/yosys';
const TIMEOUT_SECONDS = 300;

/** Yosys is 30 MB of code that runs once, so V8's optimiser would cost more than it saves. That takes a process. */
const NODE_FLAGS: readonly string[] = ['--liftoff-only', '--wasm-lazy-compilation', '--input-type=module'];

/** Tries each script until one works. It gives that one's netlist and log, or else the log of each. */
const RUNNER = `
import { json } from 'node:stream/consumers';
const { entry, files, scripts } = await json(process.stdin);
const { runYosys } = await import(entry);
const outcome = { logs: [] };
for (const script of scripts) {
  let log = '';
  const take = (bytes) => void (log += bytes ? Buffer.from(bytes) : '');
  try {
    const tree = await runYosys(['-q', '-p', script], files, { stdout: take, stderr: take });
    outcome.rtlil = Buffer.from(tree.netlist).toString();
  } catch (error) {
    if (!log.includes('ERROR: ')) log += 'ERROR: Yosys failed: ' + error.message;
  }
  outcome.logs.push(log);
  if (outcome.rtlil) break;
}
process.stdout.write(JSON.stringify(outcome));`;

interface Outcome {
  readonly rtlil?: string;
  readonly logs: readonly string[];
}

/** A design as Yosys is to read it. */
export interface Synthesis {
  /** What the source shows that a netlist would lose. */
  readonly losses: readonly Loss[];
  /** Also gives the losses that only Yosys finds. Throws a DesignError. */
  run(): Promise<{ readonly netlist: Netlist; readonly losses: readonly Loss[] }>;
}

export function prepareSynthesis(sources: Sources, top: string): Synthesis {
  const files: Record<string, string> = {};
  const fromFolder = (path: string): Uint8Array | undefined => {
    const file = resolve(sources.folder, path);
    return isFile(file) ? readFileSync(file) : undefined;
  };
  const { readData = fromFolder } = sources;
  const extract = sources.source.extract(top, (path) => {
    const bytes = readData(path);
    if (!bytes) return undefined;
    const name = `f${Object.keys(files).length}`;
    files[name] = Buffer.from(bytes).toString('latin1');
    return name;
  });
  files[YOSYS_INPUT] = extract.text;
  const parameters = Object.entries(sources.parameters).map(([name, value]) => ` -chparam ${name} ${value}`);
  const elaborate = `hierarchy -check -top \\${top}${parameters.join('')} ; write_rtlil netlist`;
  const scripts = languagesOf(sources).map(
    (language) => `read_verilog -defer ${language === 'SystemVerilog' ? '-sv' : ''} ${YOSYS_INPUT}; ${elaborate}`,
  );

  async function run(): ReturnType<Synthesis['run']> {
    if (extract.fault) throw new DesignError(extract.fault);
    const key = JSON.stringify([manifest.version, manifest.dependencies[PACKAGE], files, scripts]);
    const text = await cached(key, async () => {
      const output = await runYosys(files, scripts, shownPath(sources.files[0]));
      const { rtlil, logs }: Outcome = JSON.parse(output);
      if (rtlil === undefined) throw new DesignError(explainYosysError(logs, extract));
      return output;
    });
    const { rtlil = '', logs }: Outcome = JSON.parse(text);
    const { places, wildcards } = extract;
    return {
      netlist: { top, rtlil, places, wildcards, portNumbers: sources.portNumbers },
      losses: lossesInLog(logs[logs.length - 1], extract),
    };
  }
  return { losses: extract.losses, run };
}

function runYosys(files: Record<string, string>, scripts: readonly string[], design: string): Promise<string> {
  return new Promise((done, fail) => {
    let entry: string;
    try {
      entry = pathToFileURL(createRequire(import.meta.url).resolve(PACKAGE)).href;
    } catch {
      throw new DesignError(
        `${design}: the package ${PACKAGE} is missing; run "npm install" in the project that has mca-kit`,
      );
    }
    const options = {
      timeout: TIMEOUT_SECONDS * 1000,
      killSignal: 'SIGKILL',
      maxBuffer: Infinity,
      env: { ...process.env, NODE_OPTIONS: '' },
    } as const;
    const child = execFile(process.execPath, [...NODE_FLAGS, '-e', RUNNER], options, (error, stdout, stderr) => {
      process.off('exit', stop);
      const slow = `Yosys did not finish in ${TIMEOUT_SECONDS} s; look for a loop that never ends`;
      if (error)
        fail(new DesignError(`${design}: ${error.killed ? slow : `Yosys failed: ${stderr.trim() || error.code}`}`));
      else done(stdout);
    });
    const stop = (): void => void child.kill('SIGKILL');
    process.on('exit', stop);
    child.stdin?.on('error', () => {}).end(JSON.stringify({ entry, files, scripts }));
  });
}
