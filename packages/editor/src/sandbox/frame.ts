// Starts a worker that the browser keeps from the network, from storage and from this page. The frame's origin is
// opaque, and its policy allows no request. Both come with the file, so any web server will do.
import { isaMachineOf } from '../workspace/workspace.ts';
import { notLoaded } from './card-failure.ts';
import { SandboxLink } from './link.ts';
import type { Job } from './protocol.ts';

export { SPEAKER_SAMPLE_HZ } from '@mca-kit/pc';

type ScriptName = 'ps2' | 'isa';

/** The build gives these their names. */
declare const SANDBOX_FILES: Readonly<Record<'frame' | ScriptName, string>>;

/** A frame that was refused still fires `load`, and a frame's message may come after that. */
const READY_AFTER_LOAD_MS = 10_000;

const scripts: Partial<Record<ScriptName, Promise<Blob>>> = {};
let spare: { readonly name: ScriptName; readonly link: SandboxLink } | undefined;

/** A worker in which no card has run. Close it after use: it is never used twice. */
export function takeSandbox(job: Job): SandboxLink {
  const name = scriptFor(job);
  if (spare?.name !== name) spare?.link.close();
  const link = spare && !spare.link.isClosed ? spare.link : startSandbox(name);
  spare = undefined;
  return link;
}

/** Has the next one start now, so that it need not be waited for. */
export function keepSpareSandbox(job: Job): void {
  spare ??= { name: scriptFor(job), link: startSandbox(scriptFor(job)) };
}

/** A PS/2 does without the ISA boards, unless a card imports them. */
function scriptFor({ layout, files }: Job): ScriptName {
  const isImported = [...files.values()].some((text) => typeof text === 'string' && text.includes('mca-kit/isa'));
  return isaMachineOf(layout) || isImported ? 'isa' : 'ps2';
}

function startSandbox(name: ScriptName): SandboxLink {
  const { port1, port2 } = new MessageChannel();
  const frame = document.createElement('iframe');
  const link = new SandboxLink(port1, () => {
    removeEventListener('message', hear);
    frame.remove();
  });
  scripts[name] ??= fetchScript(name);
  const ownScript = scripts[name].catch(() => {
    scripts[name] = undefined;
    link.close(notLoaded());
  });
  let isReady = false;

  async function hear({ source, data }: MessageEvent): Promise<void> {
    if (source !== frame.contentWindow) return;
    if (isReady || data !== 'ready') return link.dismiss('it came from postMessage');
    isReady = true;
    const blob = await ownScript;
    frame.contentWindow?.postMessage(blob, '*', [port2]);
  }

  addEventListener('message', hear);
  frame.setAttribute('sandbox', 'allow-scripts');
  Object.assign(frame, { hidden: true, title: 'Where cards run', src: SANDBOX_FILES.frame });
  frame.onload = () => setTimeout(() => isReady || link.close(notLoaded()), READY_AFTER_LOAD_MS);
  document.body.append(frame);
  return link;
}

async function fetchScript(name: ScriptName): Promise<Blob> {
  const response = await fetch(SANDBOX_FILES[name]);
  if (!response.ok) throw new Error(response.statusText);
  return new Blob([await response.arrayBuffer()], { type: 'text/javascript' });
}
