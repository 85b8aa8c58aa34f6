// All of the worker that needs the ISA boards. A PS/2's worker is built without it.
import { adfOnlyAdapter, type CardModel, type FixedDisk, type IsaDesign } from '@mca-kit/adapter-kit';
import { dmaWidthOf, IsaBench, type IsaSubject } from '@mca-kit/adapter-kit/isa';
import { netlistIsaDesign } from '@mca-kit/adapter-kit/modules';
import { judgeIsaCard, subjectOfDesign, subjectOfModel } from '@mca-kit/adapter-kit/report';
import type { Adf } from '@mca-kit/adf-parser';
import type { IsaMachineName } from '@mca-kit/machines';
import { type CardToJumper, setJumpers } from '@mca-kit/pos-sim';
import { strictSystem } from '../../analysis/system.ts';
import { isaBenchBus } from '../../console/isa-bench-bus.ts';
import { assembleIsa } from '../../machine/isa.ts';
import type { Computer } from '../../machine/runner.ts';
import type { BenchedCard } from './console.ts';
import type { JobCards } from './job-cards.ts';
import { glanceAsTimePasses, type Judge, scratchDisk } from './verify.ts';

export class IsaCards {
  constructor(
    private readonly cards: JobCards,
    private readonly machine: IsaMachineName,
  ) {}

  /** `diskIn` gives the image of an ESDI card, which becomes an AT fixed disk. */
  async assemble(
    diskIn: (slot: number) => FixedDisk | undefined,
  ): Promise<{ computer: Computer; models: CardModel[] }> {
    const { cards, machine: isaMachine } = this;
    const { memoryMb, coprocessor, switches, slots } = cards.job.layout;
    const fitted = strictSystem(cards.configured).cards.map((card) => ({
      ...card,
      stock: slots[card.slot]?.builtIn,
      options: cards.sourcesIn(card.slot)?.options,
    }));
    const models: Record<number, CardModel> = {};
    const designs: Record<number, IsaDesign> = {};
    for (const { slot, stock } of fitted) {
      const adf = cards.adfIn(slot);
      if (!adf || stock === 'esdi') continue;
      const design = await this.designIn(slot);
      const model = design ? undefined : await cards.modelIn(slot, adf);
      if (design) designs[slot] = design;
      if (model) models[slot] = model;
    }
    const fixedDisks = fitted.flatMap(({ slot }) => diskIn(slot) ?? []);
    const system = { isaMachine, memoryMb, coprocessor, switches, cards: fitted };
    return { computer: assembleIsa(system, { cards: models, designs, fixedDisks }), models: Object.values(models) };
  }

  /** Undefined for a card that is an ADF alone. */
  async judgeOf(slot: number, adf: Adf): Promise<Judge | undefined> {
    const subject = await this.subjectIn(slot, adf);
    return subject && ((options) => judgeIsaCard(adf, subject, options));
  }

  /** The jumpers are set beside the other cards, whose code is not loaded. */
  async putOnBench(slot: number, adf: Adf): Promise<BenchedCard> {
    const { cards, machine } = this;
    const subject = (await this.subjectIn(slot, adf)) ?? subjectOfModel(() => adfOnlyAdapter.create(adf), adf, machine);
    const model = subject.refusal ? undefined : await cards.modelIn(slot, adf, scratchDisk());
    const known: Partial<CardToJumper> = {
      dmaWidth: dmaWidthOf(model),
      refusal: (_, item, choice) => subject.refusal?.(item, choice),
    };
    model?.close?.();
    const { system, isa } = cards.configured;
    const fitted = system.cards.flatMap((card) => {
      if (card.slot === slot) return { ...card, ...known };
      return isa?.slots.some((other) => other.slot === card.slot && other.enabled) ? card : [];
    });
    const hasFixedDisk = isa?.stock.some(({ holder }) => holder === 'fixed disk');
    const jumpers = setJumpers(fitted, { machine, memoryMb: cards.job.layout.memoryMb, hasFixedDisk });
    const bench = new IsaBench(adf, subject);
    this.glanceOn(bench);
    return { bus: isaBenchBus(bench), selection: jumpers.cards.find((card) => card.slot === slot)?.selection ?? [] };
  }

  /** Each setting of the jumpers has a clock of its own. */
  glanceOn(bench: unknown): void {
    if (!(bench instanceof IsaBench)) return;
    const { onFitted } = bench;
    const glance = (): void => glanceAsTimePasses(bench.bus.clock, this.cards.parts.watch);
    bench.onFitted = (): void => {
      onFitted();
      glance();
    };
    glance();
  }

  private async subjectIn(slot: number, adf: Adf): Promise<IsaSubject | undefined> {
    const { options } = this.cards.sourcesIn(slot) ?? {};
    const design = await this.designIn(slot);
    if (design) return subjectOfDesign(design, adf, this.machine, options);
    const adapter = await this.cards.adapterIn(slot, scratchDisk());
    return adapter && subjectOfModel(() => adapter.create(adf, options), adf, this.machine);
  }

  private designIn(slot: number): Promise<IsaDesign | undefined> {
    return this.cards.designIn(slot, (netlist, map, ...rest) => {
      if (map.bus === 'isa') return netlistIsaDesign(netlist, map, ...rest);
      const cure = "give the card's ISA design a pins.isa.json beside its pin map";
      throw new Error(`it is a Micro Channel design, which does not fit the ${this.machine}; ${cure}`);
    });
  }
}
