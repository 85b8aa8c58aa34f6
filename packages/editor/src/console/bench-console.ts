// The interpreter of the bench console. It runs beside the card, in the card's worker.
import { type BenchBase, DMA_BUFFER, type VerifyScript } from '@mca-kit/adapter-kit';
import { type Choice, irqLine } from '@mca-kit/adf-parser';
import { CardError } from '@mca-kit/mca-bus';
import { MatchTextError, parseTimeNs } from '@mca-kit/mca-bus/match-text';
import { tidyName, uniqueNames } from '@mca-kit/pos-sim';
import { formatHex, formatRange, messageOf, nearestWord, quote, type Size, type Space, sequence } from '@mca-kit/sim';
import type { TriggerName } from '../waveform/capture.ts';
import type { ConsoleAnswer, ConsoleLine } from './answer.ts';
import type { BenchBus, BenchEvent } from './bench-bus.ts';
import { CommandError, nthName, parseNumber, rangesOf } from './operands.ts';
import { captureOf, remarksOn } from './recording.ts';
import { NoResponse, Stimuli } from './stimuli.ts';
import { accessPos, readAt, writeAt } from './transfers.ts';

const LONGEST_WAIT_NS = 1e9;
/** For a line to follow the cycle that changes it. */
const SETTLE_NS = 500;
const SIZES: Readonly<Record<string, Size>> = { '': 1, w: 2, d: 4 };

const MORE_HELP =
  "Numbers are hexadecimal. io and mem stand for the card's own ranges, as in io+1 or mem2+10. " +
  'A w or d after in, out, read or write moves 16 or 32 bits. irq2 and dma2 provoke a second source.';

interface Command {
  /** Operands in brackets may be left out, and one with dots may be repeated. */
  readonly usage: string;
  readonly effect: string;
  /** What may follow its name: a letter for the size, or the number of a source. */
  readonly suffix?: RegExp;
  /** The event that its waveform opens on. */
  readonly trigger?: TriggerName;
  run(operands: readonly string[], suffix: string): readonly string[];
}

export class BenchConsole {
  private readonly bench: BenchBase;
  private readonly stimuli: Stimuli;
  private readonly commands: Readonly<Record<string, Command>>;
  private isPrepared: boolean = false;

  /** The bench has been configured. */
  constructor(
    private readonly bus: BenchBus,
    private readonly script?: VerifyScript,
    private readonly describeError: (error: unknown) => string = messageOf,
  ) {
    this.bench = bus.bench;
    this.stimuli = new Stimuli(bus, script);
    this.commands = this.listCommands();
    // So that a block to the card is not all zeros.
    this.bench.ram.set(sequence(0, 0xff), DMA_BUFFER);
  }

  /** Throws only a CardError, when the model does. */
  run(line: string): ConsoleAnswer {
    const { bench } = this;
    const [word, ...operands] = line
      .trim()
      .replace(/\s*\+\s*/g, '+')
      .split(/[\s,]+/);
    const lines: ConsoleLine[] = this.isPrepared ? [] : this.attempt(() => this.prepare());
    this.takeEvents();
    // A recording begins with the lines that are active already.
    const [before, opening, { recorder }] = [this.activeLines(), this.takeEvents(), bench];
    let trigger: TriggerName | undefined;
    lines.push(
      ...this.attempt(() => {
        const [name, suffix] = this.find(word);
        const command = this.commands[name];
        // An item's prompt has spaces of its own.
        const given = name === 'config' ? [line.trim().slice(word.length)] : operands;
        checkOperands(name + suffix, command.usage, given.length);
        trigger = command.trigger;
        const startNs = bench.nowNs;
        const texts = command.run(given, suffix);
        if (bench.nowNs > startNs) bench.advance(SETTLE_NS);
        return texts;
      }),
    );
    const after = this.activeLines();
    // New jumpers make a new bus.
    const standing = bench.recorder === recorder ? opening : [];
    const events = this.takeEvents().slice(standing.length);
    const changes = [
      ...after.filter((name) => trigger === 'interrupt' || !before.includes(name)).map((name) => `${name} is active.`),
      ...before.filter((name) => !after.includes(name)).map((name) => `${name} is released.`),
    ];
    return {
      lines: [...lines, ...changes.map((text) => ({ tone: 'plain', text }) as const), ...remarksOn(events)],
      capture: captureOf(this.bus, standing, events, trigger),
      suggestions: word.toLowerCase() === 'card' ? this.suggestions() : undefined,
    };
  }

  private listCommands(): Record<string, Command> {
    const { bench, stimuli } = this;
    const { isIsa } = this.bus;
    const transfer = (usage: string, effect: string, move: typeof readAt, space: Space): Command => ({
      usage,
      effect,
      suffix: /^[wd]$/,
      run: (operands, suffix) => move(bench, space, SIZES[suffix], operands),
    });
    const nth = { suffix: /^[1-9]\d*$/ };
    const indexOf = (suffix: string): number => Number(suffix || 1) - 1;
    return {
      in: transfer('PORT [COUNT]', 'read ports', readAt, 'io'),
      out: transfer('PORT VALUE...', 'write ports', writeAt, 'io'),
      read: transfer('ADDRESS [COUNT]', 'read memory', readAt, 'memory'),
      write: transfer('ADDRESS VALUE...', 'write memory', writeAt, 'memory'),
      pos: {
        usage: '[REGISTER] [VALUE]',
        effect: isIsa ? 'only for Micro Channel' : 'setup cycles',
        run: (operands) => (isIsa ? refusePos() : accessPos(bench, operands)),
      },
      irq: {
        ...nth,
        usage: '',
        effect: 'provoke the interrupt',
        trigger: 'interrupt',
        run: (_, suffix) => stimuli.interrupt(indexOf(suffix)),
      },
      chck: { usage: '', effect: 'provoke a channel check', run: () => stimuli.channelCheck() },
      clear: { usage: '', effect: 'service either', run: () => stimuli.clear() },
      dma: {
        ...nth,
        usage: '[COUNT]',
        effect: 'provoke a request',
        trigger: 'arbitration',
        run: (operands, suffix) => stimuli.request(indexOf(suffix), operands),
      },
      pin: {
        usage: 'NAME [VALUE]',
        effect: 'a pin on the far side',
        run: ([name, value]) => this.accessPin(name, value),
      },
      wait: { usage: 'TIME', effect: 'such as 20us or 5ms', trigger: 'interrupt', run: ([time]) => this.wait(time) },
      reset: { usage: '', effect: isIsa ? 'pulse RESET DRV' : 'pulse CHRESET', run: () => this.reset() },
      config: {
        usage: '[ITEM=CHOICE]',
        effect: isIsa ? 'set a jumper, with the power off' : 'program and enable',
        run: ([text]) => this.configure(text.trim()),
      },
      card: { usage: '', effect: 'what the card claims', run: () => this.describeCard() },
      help: { usage: '', effect: 'this list', run: () => this.help() },
    };
  }

  private find(word: string): [name: string, suffix: string] {
    const typed = word === '?' ? 'help' : word.toLowerCase();
    for (const [name, { suffix }] of Object.entries(this.commands)) {
      const rest = typed.slice(name.length);
      if (typed.startsWith(name) && (rest === '' || suffix?.test(rest))) return [name, rest];
    }
    const meant = nearestWord(typed, Object.keys(this.commands));
    throw new CommandError(
      `There is no command ${quote(word)}${meant ? `; did you mean ${meant}?` : '.'} Type help for the list.`,
    );
  }

  private attempt(work: () => readonly string[]): ConsoleLine[] {
    try {
      return work().map((text) => ({ tone: /\S {2}|[=←]/.test(text) ? 'table' : 'plain', text }));
    } catch (error) {
      if (error instanceof CardError) throw error;
      const isOurs = error instanceof CommandError || error instanceof NoResponse || error instanceof MatchTextError;
      return [{ tone: 'error', text: isOurs ? error.message : this.describeError(error) }];
    }
  }

  private prepare(): string[] {
    this.isPrepared = true;
    this.script?.prepare?.(this.bench);
    return [];
  }

  private takeEvents(): BenchEvent[] {
    const events = this.bench.recorder.stop() as BenchEvent[];
    this.bench.recorder.start();
    return events;
  }

  private activeLines(): string[] {
    return [
      ...this.bench.activeIrqs.map((level) => `IRQ ${level}`),
      ...(this.bench.channelCheck ? [this.bus.isIsa ? '-IOCHCK' : '-CHCK'] : []),
    ];
  }

  private accessPin(name: string, value: string | undefined): string[] {
    if (value !== undefined) {
      this.bench.setPin(name, parseNumber(value, 'value', 0xffff_ffff));
      this.bench.advance(SETTLE_NS);
    }
    const level = this.bench.getPin(name);
    return [level === undefined ? `${name} floats, or is unknown.` : `${name} = ${formatHex(level)}`];
  }

  private wait(time: string): string[] {
    const ns = parseTimeNs(time.toLowerCase().replace('µ', 'u'));
    if (ns > LONGEST_WAIT_NS) throw new CommandError('The longest wait is 1s.');
    this.bench.advance(ns);
    return [`${time} passed.`];
  }

  private reset(): string[] {
    this.bench.reset();
    if (this.bus.isIsa) return ['The bus was reset. The card keeps its jumpers.'];
    return ['The channel was reset. Type config to program and enable the card again.'];
  }

  /** By prompt, the choices that were last programmed. */
  private chosen(): [prompt: string, choice: string][] {
    const { adf, choices = [] } = this.bench;
    return uniqueNames(adf.items.map(({ prompt }) => prompt)).flatMap((prompt, item) => {
      const all = adf.items[item].choices;
      const name = uniqueNames(all.map(({ name }) => name))[all.indexOf(choices[item] as Choice)];
      return name === undefined ? [] : [[prompt, name] as [string, string]];
    });
  }

  private configure(text: string): string[] {
    const [, item, choice] = /^"?(.+?)"?\s*=\s*"?(.+?)"?$/.exec(text) ?? [];
    if (text && !item)
      throw new CommandError('Name an item and its choice, with = between them. Type card to see the items.');
    const others = this.chosen().filter(([prompt]) => prompt.toLowerCase() !== tidyName(item ?? '').toLowerCase());
    try {
      this.bench.configure(Object.fromEntries(item ? [...others, [item, choice]] : others));
    } catch (error) {
      throw error instanceof CardError ? error : new CommandError(messageOf(error));
    }
    this.prepare();
    return this.describeCard();
  }

  private describeCard(): string[] {
    const { bench } = this;
    const settings = [bench.adf.fixed, ...(bench.choices ?? [])].filter((each) => each !== undefined);
    const claims = [
      ...(['io', 'mem'] as const).flatMap((kind) =>
        rangesOf(bench, kind).map((range, index) => `${nthName(kind, index)} is ${formatRange(range)}`),
      ),
      ...settings.flatMap(({ irq }) => irq.map(({ level }) => `IRQ ${irqLine(level)}`)),
      ...settings.flatMap(({ arb }) =>
        arb.map(({ level }) => `${this.bus.isIsa ? 'DMA channel' : 'arbitration level'} ${level}`),
      ),
    ];
    const choices = this.chosen().map(([prompt, choice]) => `${prompt} = ${choice}`);
    return [`${tidyName(bench.adf.name)}: ${claims.join(', ') || 'it claims nothing'}.`, ...choices];
  }

  private suggestions(): string[] {
    const ports = rangesOf(this.bench, 'io').length > 0 ? ['out io 5A', 'in io'] : [];
    const memory = rangesOf(this.bench, 'mem').length > 0 ? ['read mem 20'] : [];
    return [...ports, ...memory, ...this.stimuli.commands, ...(this.bus.isIsa ? [] : ['pos']), 'help'];
  }

  private help(): string[] {
    const rows = Object.entries(this.commands).map(
      ([name, { usage, effect }]) => `${`${name} ${usage}`.padEnd(23)}  ${effect}`,
    );
    return [...rows, MORE_HELP];
  }
}

function refusePos(): never {
  throw new CommandError('POS registers are only for Micro Channel. Type config ITEM=CHOICE to set a jumper.');
}

function checkOperands(name: string, usage: string, count: number): void {
  const words = usage.match(/\S+/g) ?? [];
  const least = words.filter((word) => !word.startsWith('[')).length;
  if (count >= least && (count <= words.length || usage.includes('...'))) return;
  throw new CommandError(usage ? `Type ${name} ${usage}` : `${name} takes nothing after it.`);
}
