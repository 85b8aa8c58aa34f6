// Every parameter of Figures 2-52 to 2-68 of the Model 80 Technical Reference. The corners, the checks and the list in
// docs/verify.md all come from this table.

/** Whom a limit binds. A `master` is the processor, the DMA controller or a card that runs its own cycles. */
export type Party = 'master' | 'slave' | 'dma-slave' | 'arbiter' | 'system';

export interface Parameter {
  readonly figure: string;
  readonly binds: Party;
  readonly bound: 'min' | 'max';
  readonly ns: number;
  readonly what: string;
  /** Why the bench neither measures it nor takes it to its limit, or how it falls short. */
  readonly unchecked?: string;
}

type Row = [bound: 'min' | 'max', ns: number, what: string, unchecked?: string];

function figure<Id extends string>(name: string, binds: Party, rows: Record<Id, Row>): Record<Id, Parameter> {
  const entries = Object.entries<Row>(rows).map(([id, [bound, ns, what, unchecked]]) => [
    id,
    { figure: name, binds, bound, ns, what, ...(unchecked && { unchecked }) },
  ]);
  return Object.fromEntries(entries);
}

const NO_32_BIT_MASTER = 'A master with pins runs only 16-bit cycles. A slave gets -BE as late as T33 allows';
const NOT_THE_CHANNEL = 'The auxiliary video extension is not modelled';

// biome-ignore format: a table
export const PARAMETERS = {
  ...figure('2-52', 'master', {
    T1: ['min', 10, 'address to status'],
    T2: ['min', 55, 'status to -CMD'],
    T3: ['min', 45, 'address to -ADL'],
    T4: ['min', 40, '-ADL to -CMD'],
    T5: ['min', 12, 'status to -ADL'],
    T6: ['min', 40, '-ADL width'],
    T7: ['min', 25, 'status hold after -ADL ends'],
    T8: ['min', 25, 'address hold after -ADL ends'],
    T9: ['min', 30, 'address hold after -CMD starts'],
    T10: ['min', 30, 'status hold after -CMD starts'],
    T11: ['min', 40, '-SBHE to the end of -ADL'],
    T12: ['min', 40, '-SBHE to -CMD'],
    T15: ['min', 85, 'address to -CMD'],
    T16: ['min', 90, '-CMD width'],
    T17: ['min', 0, 'write data to -CMD'],
    T18: ['min', 30, 'write data hold after -CMD ends'],
    T23: ['min', 190, '-CMD to the next -CMD'],
    T23A: ['min', 80, 'the end of -CMD to the next -CMD'],
    T23B: ['min', 40, 'the end of -CMD to the next -ADL'],
    T24: ['min', 30, 'the end of status to the next status'],
    T25: ['max', 20, 'overlap of the next status with -CMD'],
    T31: ['max', 40, 'address to -BE, from a 32-bit master', NO_32_BIT_MASTER],
    T32: ['max', 30, '-SBHE, A0 and A1 to -BE', NO_32_BIT_MASTER],
    T33: ['min', 10, '-BE to -CMD'],
  }),
  ...figure('2-52', 'slave', {
    T13: ['max', 55, 'address to -CD DS 16 and -CD DS 32'],
    T14: ['max', 60, 'address to -CD SFDBK'],
    T19: ['max', 125, 'status to read data'],
    T20: ['max', 60, '-CMD to read data'],
    T21: ['min', 0, 'read data hold after -CMD ends'],
    T22: ['max', 40, 'the end of -CMD to the release of D'],
  }),
  ...figure('2-53', 'system', {
    T13RL: ['max', 20, '-CD DS 16 active to -DS 16 RTN active'],
    T13RT: ['max', 20, '-CD DS 16 inactive to -DS 16 RTN inactive'],
    T26RL: ['max', 20, 'CD CHRDY inactive to CHRDYRTN inactive'],
    T26RT: ['max', 20, 'CD CHRDY active to CHRDYRTN active', 'The bench takes 0 ns, which leaves a master the least time'],
  }),
  ...figure('2-55', 'master', { T16A: ['min', 190, '-CMD width in an extended cycle'] }),
  ...figure('2-55', 'slave', {
    T26: ['max', 60, 'address to CD CHRDY inactive'],
    T27: ['max', 30, 'status to CD CHRDY inactive'],
    T28: ['max', 30, '-CMD to the release of CD CHRDY in a synchronous extended cycle'],
    T28D: ['max', 160, '-CMD to read data in a synchronous extended cycle'],
  }),
  ...figure('2-57', 'slave', { T29S: ['max', 60, 'the release of CD CHRDY to read data'] }),
  ...figure('2-58', 'master', {
    T43A: ['min', 0, 'the grant to the first address'],
    T43B: ['min', 115, 'the grant to the first -CMD'],
  }),
  ...figure('2-59', 'system', {
    T52: ['min', 30, '-TC to the end of an extended -CMD'],
    T52D: ['min', 15, '-TC to the end of a default -CMD'],
    T53: ['min', 10, '-TC hold after -CMD ends'],
  }),
  ...figure('2-60', 'dma-slave', { T54: ['max', 30, '-TC to the release of -BURST'] }),
  ...figure('2-61', 'dma-slave', {
    T55: ['max', 40, 'the last I/O status to the release of -BURST in a default cycle'],
    T55A: ['max', 70, 'the last I/O address to the release of -BURST in a default cycle'],
    T56: ['min', 35, '-BURST high to the end of -CMD', 'It includes the rise of the line through its pull-up. T55 to T55X ensure it'],
  }),
  ...figure('2-62', 'dma-slave', { T55E: ['max', 80, 'the last -CMD to the release of -BURST in a synchronous extended cycle'] }),
  ...figure('2-63', 'dma-slave', { T55X: ['min', 50, 'the release of -BURST to that of CD CHRDY in an asynchronous extended cycle'] }),
  ...figure('2-64', 'arbiter', {
    T40: ['max', 7800, '-PREEMPT to the end of transfer'],
    T42: ['max', 50, 'the grant to the release of -PREEMPT'],
    T42A: ['min', 20, '-PREEMPT high to the end of status', 'It includes the rise of the line through its pull-up. The bench leaves -PREEMPT high for 50 ns'],
    T43: ['max', 50, 'the grant to -BURST'],
    T45: ['max', 50, 'ARB/-GNT high to an ARB driver on'],
    T45A: ['max', 50, 'a change on ARB to an ARB driver on'],
    T46: ['max', 50, 'ARB/-GNT high to an ARB driver off'],
    T47: ['max', 50, 'a change on ARB to an ARB driver off'],
    T49: ['max', 50, "ARB/-GNT high to the release of a master's lines"],
  }),
  ...figure('2-64', 'system', {
    T41: ['min', 30, 'the end of transfer to ARB/-GNT high'],
    T44: ['min', 300, 'ARB/-GNT high'],
    T48: ['min', 10, 'ARB steady before the grant', 'It follows from T44 to T47. The bench grants only once ARB has settled'],
  }),
  ...figure('2-65', 'system', {
    T60: ['min', 100e6, 'CHRESET width', 'To save time the bench gives 20 us, and the whole 100 ms only to a card that 20 us does not reset'],
    T61: ['min', 15, '-CD SETUP to -ADL'],
    T62: ['min', 25, '-CD SETUP hold after -ADL ends'],
    T63: ['min', 30, '-CD SETUP hold after -CMD starts'],
  }),
  ...figure('2-65', 'slave', { T65: ['max', 100, '-CD SETUP to CD CHRDY inactive'] }),
  ...figure('2-66', 'system', { 'T1-T8 (video)': ['min', 28, 'the picture element clock, and the seven timings that go with it', NOT_THE_CHANNEL] }),
  ...figure('2-67', 'system', {
    t1FC: ['min', 10, 'address to status'],
    t2FC: ['min', 82, 'status to -MMC CMD'],
    t3FC: ['min', 20, 'address hold after -MMC CMD starts'],
    t4FC: ['min', 25, 'status hold after -MMC CMD starts'],
    t8FC: ['min', 100, 'address to -MMC CMD'],
    t9FC: ['min', 85, '-MMC CMD width'],
    t10FC: ['min', 0, 'write data to -MMC CMD'],
    t11FC: ['min', 30, 'write data hold after -MMC CMD ends'],
    t16FC: ['min', 180, '-MMC CMD to the next -MMC CMD'],
    t23FC: ['min', 30, 'the end of status to the next status'],
    t24FC: ['max', 5, 'the end of -MMC CMD to the next status', 'As a maximum it cannot hold for an idle bus. The bench starts no status before -MMC CMD ends'],
    t25FC: ['min', 85, 'the end of -MMC CMD to the next -MMC CMD'],
    t26FC: ['min', 90, '-MMC CMD to the next status'],
  }),
  ...figure('2-67', 'slave', {
    t5FC: ['max', 55, 'address to -CD DS 16 and -CD DS 32'],
    t6FC: ['max', 55, 'address to -MMCR'],
    t7FC: ['max', 60, 'address to -CD SFDBK'],
    t12FC: ['max', 145, 'status to read data'],
    t13FC: ['max', 60, '-MMC CMD to read data'],
    t14FC: ['min', 0, 'read data hold after -MMC CMD ends'],
    t15FC: ['max', 40, 'the end of -MMC CMD to the release of D'],
    t17FC: ['max', 70, 'address to CD CHRDY inactive'],
    t18FC: ['max', 30, 'status to CD CHRDY inactive'],
  }),
  ...figure('2-68', 'system', {
    t9FCE: ['min', 145, '-MMC CMD width with a wait state'],
    t22FC: ['min', 65, 'the release of CD CHRDY to the end of -MMC CMD'],
  }),
  ...figure('2-68', 'slave', {
    t19FC: ['max', 9, 'the end of status to the release of CD CHRDY', 'It only decides whether there is one wait state or more, and more are allowed'],
    t20FC: ['max', 125, '-MMC CMD to read data with a wait state'],
    t21FC: ['max', 45, 'the release of CD CHRDY to read data'],
  }),
};

export type ParameterId = keyof typeof PARAMETERS;
