// `mca-kit/isa`: the ISA and EISA machines. docs/boards.md has an example.
export { FixedDisk } from '@mca-kit/adapter-kit';
export { IsaSystem, type IsaSystemOptions } from '@mca-kit/adapter-kit/isa';
export { EisaCard, type HardwareFault, IsaMachine, type IsaMachineOptions } from '@mca-kit/at';
export type { IsaBus, IsaCard, IsaConnector, IsaCycle, IsaFinding, IsaObserver, IsaSlave } from '@mca-kit/isa-bus';
export type { IsaMachineName, IsaSwitches } from '@mca-kit/machines';
