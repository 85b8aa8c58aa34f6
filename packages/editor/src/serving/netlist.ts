// A page has no Yosys, so `mca edit` compiles a Verilog card for it.
import { messageOf } from '@mca-kit/sim';
import { cardFilesOf, readableFiles } from '../workspace/card-files.ts';
import { findingsIn, setFindings } from '../workspace/findings.ts';
import { toBase64 } from '../workspace/stored.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { commandServer } from './client.ts';
import { languageOf } from './names.ts';
import type { CompiledCard, DesignRequest } from './protocol.ts';

const OWNER = 'verilog';

/** By slot, the last design that compiled. */
const compiled: Map<number, { readonly request: string; readonly card: CompiledCard }> = new Map();

/** Compiles the texts as they stand in the editor. Throws `card.v:12: cause`, and marks that line. */
export async function fetchNetlist(workspace: Workspace, slot: number): Promise<CompiledCard> {
  const design = designOf(workspace, slot);
  const request = JSON.stringify(design);
  const known = compiled.get(slot);
  try {
    const card = known?.request === request ? known.card : await compile(design);
    compiled.set(slot, { request, card });
    setFindings(OWNER, findingsIn(workspace, card.report.warnings.join('\n'), 'warning'));
    return card;
  } catch (error) {
    setFindings(OWNER, findingsIn(workspace, messageOf(error)));
    throw error;
  }
}

function designOf(workspace: Workspace, slot: number): DesignRequest {
  const { model = [], pinMap = '' } = cardFilesOf(workspace, slot) ?? {};
  const files = [...readableFiles(workspace)]
    .filter(([name]) => languageOf(name) !== 'typescript')
    .map(([name, content]) => {
      const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
      return [name, toBase64(bytes)] as const;
    });
  return { model, pinMap, files };
}

function compile(design: DesignRequest): Promise<CompiledCard> {
  const server = commandServer();
  if (server) return server.compile(design);
  throw new Error(
    `${design.model[0]} needs Yosys, which this page does not have. Download the card's files, and run "mca edit" on their folder.`,
  );
}
