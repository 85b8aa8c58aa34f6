import { languageOf } from '../serving/names.ts';
import type { DesignRequest } from '../serving/protocol.ts';
import { cardFilesOf, readableFiles } from './card-files.ts';
import { toBase64 } from './stored.ts';
import type { Workspace } from './workspace.ts';

/** What the netlist of a slot's Verilog card depends on. The same texts give the same JSON, in any order of the tabs. */
export function designOf(workspace: Workspace, slot: number): DesignRequest {
  const { model = [], pinMap = '', waivers } = cardFilesOf(workspace, slot) ?? {};
  const files = [...readableFiles(workspace)]
    .filter(([name]) => languageOf(name) !== 'typescript' && name !== waivers)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, content]) => {
      const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
      return [name, toBase64(bytes)] as const;
    });
  return { model, pinMap, files };
}
