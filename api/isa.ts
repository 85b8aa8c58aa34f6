// `mca-kit/isa`: the ISA and EISA machines. docs/boards.md and docs/porting.md have examples.
export { FixedDisk } from '@mca-kit/adapter-kit';
export { IsaSystem, type IsaSystemOptions } from '@mca-kit/adapter-kit/isa';
export { EisaCard, type HardwareFault, IsaMachine, type IsaMachineOptions } from '@mca-kit/at';
export type {
  IsaBus,
  IsaBusMaster,
  IsaCard,
  IsaConnector,
  IsaCycle,
  IsaDmaSlave,
  IsaFinding,
  IsaLine,
  IsaMasterPort,
  IsaObserver,
  IsaSlave,
} from '@mca-kit/isa-bus';
export type { IsaMachineName, IsaSwitches } from '@mca-kit/machines';
