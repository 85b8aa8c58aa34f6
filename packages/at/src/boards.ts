import type { IsaMachineName } from '@mca-kit/machines';
import { Ami386xtBoard } from './ami-386xt/board.ts';
import { AmiEnterpriseBoard } from './ami-enterprise/board.ts';
import type { AtBoard, AtFittings } from './board.ts';

/** Each machine's system board. */
export const BOARDS: Readonly<Partial<Record<IsaMachineName, new (fittings: AtFittings) => AtBoard>>> = {
  'ami-386xt': Ami386xtBoard,
  'ami-enterprise': AmiEnterpriseBoard,
};
