import type { IsaMachineName } from '@mca-kit/machines';
import { AMI_386XT_ROM } from './ami-386xt.rom.generated.ts';
import { AMI_ENTERPRISE_ROM } from './ami-enterprise.rom.generated.ts';
import { INTEL_82378_ROM } from './intel-82378.rom.generated.ts';

export * from './post-card.ts';
export * from './post-errors.ts';
export { VGA_CARD_ROM as VGA_OPTION_ROM } from './vga-card.rom.generated.ts';

/** The 64 KB at F0000h. */
export const AT_SYSTEM_ROMS: Readonly<Record<IsaMachineName, Uint8Array>> = {
  'ami-386xt': AMI_386XT_ROM,
  'ami-enterprise': AMI_ENTERPRISE_ROM,
  'intel-82378': INTEL_82378_ROM,
};
