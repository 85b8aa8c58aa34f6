import type { IsaMachineName } from '@mca-kit/machines';
import { Ami386xtBoard } from './ami-386xt/board.ts';
import { AmiEnterpriseBoard } from './ami-enterprise/board.ts';
import type { AtBoard, AtFittings } from './board.ts';
import { Intel82378Board } from './intel-82378/board.ts';

/** Each machine's system board. */
export const BOARDS: Readonly<Record<IsaMachineName, new (fittings: AtFittings) => AtBoard>> = {
  'ami-386xt': Ami386xtBoard,
  'ami-enterprise': AmiEnterpriseBoard,
  'intel-82378': Intel82378Board,
};
