// A page has no Yosys, so `mca edit` compiles a Verilog card for it.
import { designOf } from '../workspace/design.ts';
import { findingsIn, setFindings } from '../workspace/findings.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { commandServer } from './client.ts';
import type { CompiledCard, DesignRequest } from './protocol.ts';

const OWNER = 'verilog';

/** By slot, the last design that compiled. */
const compiled: Map<number, { readonly request: string; readonly card: CompiledCard }> = new Map();

/** By the JSON of its request, what `mca edit --export` compiled for this site. */
export const exportedNetlists: Map<string, CompiledCard> = new Map();

/** Compiles the texts as they stand in the editor. It marks the warnings, and throws `card.v:12: cause`. */
export async function fetchNetlist(workspace: Workspace, slot: number): Promise<CompiledCard> {
  const design = designOf(workspace, slot);
  const request = JSON.stringify(design);
  const known = compiled.get(slot);
  // Those of the last design no longer hold. An error is marked by the run that asked.
  setFindings(OWNER, []);
  const card = known?.request === request ? known.card : (exportedNetlists.get(request) ?? (await compile(design)));
  compiled.set(slot, { request, card });
  setFindings(OWNER, findingsIn(workspace, card.report.warnings.join('\n'), 'warning'));
  return card;
}

function compile(design: DesignRequest): Promise<CompiledCard> {
  const server = commandServer();
  if (server) return server.compile(design);
  throw new Error(
    `${design.model[0]} needs Yosys to compile it, and this page has none. Choose Download, Card folder, and run "mca edit" on that.`,
  );
}
