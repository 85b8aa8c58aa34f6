// Rewrites a VCD file for sigrok and PulseView. They take no vectors and no comments among the changes, and they make
// a sample for every unit of time, whether or not anything happens in it.

/** Longer than any extended cycle or burst, so that those keep their true length. */
const LONGEST_QUIET_NS = 10_000;
/** Kept on either side of a cut, and the length of the cut's own mark. */
const MARGIN_NS = 250;
const CUT_SIGNAL = 'TIME_CUT';
const CUT_CODE = 'cut';
const NS_PER_UNIT: Record<string, number> = { ps: 1e-3, ns: 1, us: 1e3 };

/** 10 ms of activity, which is under 200 MB of samples. */
export const SIGROK_MAX_SAMPLES = 10_000_000;

interface Variable {
  /** Of each bit, the least significant first. */
  readonly codes: readonly string[];
  readonly levels: string[];
}

/** Takes the text of a `VcdWriter`, piece by piece. Gives one wire for each bit and a sample for each nanosecond. */
export class SigrokVcd {
  /** The simulated time at which the file was full, if it was. */
  fullAtNs: number | undefined;
  private readonly variables: Map<string, Variable> = new Map();
  private readonly declarations: string[] = [];
  /** The first levels, until the first edge tells at what time the file starts. */
  private initial: string[] | undefined = [];
  private partLine: string = '';
  private nsPerUnit: number = 1;
  private nowNs: number = 0;
  private sample: number = 0;

  /** `shows` picks signals by name. */
  constructor(
    private readonly out: (text: string) => void,
    private readonly shows: (name: string) => boolean = () => true,
  ) {}

  readonly write = (text: string): void => {
    if (this.fullAtNs !== undefined) return;
    const lines = (this.partLine + text).split('\n');
    this.partLine = lines.pop() ?? '';
    for (const line of lines) if (this.fullAtNs === undefined) this.take(line);
  };

  /** sigrok makes samples only up to the last time in the file, so the last change needs one after it. */
  close(): void {
    this.writeHeader(0);
    this.out(`#${this.sample + MARGIN_NS}\n`);
  }

  private take(line: string): void {
    if (line[0] === '$') this.declare(line);
    else if (line[0] === '#') this.moveTo(Math.round(Number(line.slice(1)) * this.nsPerUnit));
    else if (line[0] === 'b') this.change(...(line.slice(1).split(' ') as [string, string]));
    else this.change(line.slice(0, 1), line.slice(1));
  }

  private declare(line: string): void {
    const [, count, unit] = /^\$timescale (\d+) ?(\w+)/.exec(line) ?? [];
    if (unit) this.nsPerUnit = Number(count) * NS_PER_UNIT[unit];
    const [, bits, code, name] = /^\$var \w+ (\d+) (\S+) (\S+)/.exec(line) ?? [];
    if (!name || !this.shows(name)) return;
    const codes = Array.from({ length: Number(bits) }, (_, bit) => {
      const own = `s${this.declarations.length}`;
      this.declarations.push(`$var wire 1 ${own} ${name}${bits === '1' ? '' : bit} $end`);
      return own;
    });
    this.variables.set(code, { codes, levels: [] });
  }

  private moveTo(ns: number): void {
    if (ns === this.nowNs) return;
    const quietNs = ns - this.nowNs;
    this.nowNs = ns;
    if (this.initial) {
      this.sample = Math.min(ns, MARGIN_NS);
      this.writeHeader(ns - this.sample);
    } else if (this.sample >= SIGROK_MAX_SAMPLES) {
      this.fullAtNs = ns;
      return;
    } else if (quietNs > LONGEST_QUIET_NS) {
      this.out(`#${this.sample + MARGIN_NS}\n1${CUT_CODE}\n#${this.sample + 2 * MARGIN_NS}\n0${CUT_CODE}\n`);
      this.sample += 3 * MARGIN_NS;
    } else {
      this.sample += quietNs;
    }
    this.out(`#${this.sample}\n`);
  }

  private change(value: string, code: string): void {
    const variable = this.variables.get(code);
    if (!variable) return;
    const { codes, levels } = variable;
    const full = value.padStart(codes.length, value[0] === '1' ? '0' : value[0]);
    let text = '';
    for (const [bit, own] of codes.entries()) {
      // sigrok would read z as 0, but the channel's pull-ups make it 1.
      const level = full[codes.length - 1 - bit].replace('z', '1');
      if (level !== levels[bit]) text += `${level}${own}\n`;
      levels[bit] = level;
    }
    if (this.initial) this.initial.push(text);
    else this.out(text);
  }

  private writeHeader(startNs: number): void {
    if (!this.initial) return;
    const header = [
      '$version mca-kit $end',
      `$comment Starts at ${startNs} ns. Where ${CUT_SIGNAL} is high, a quiet time of over 10 us was shortened. $end`,
      '$timescale 1ns $end',
      '$scope module channel $end',
      ...this.declarations,
      `$var wire 1 ${CUT_CODE} ${CUT_SIGNAL} $end`,
      '$upscope $end',
      '$enddefinitions $end',
      '#0',
      '$dumpvars',
      `${this.initial.join('')}0${CUT_CODE}`,
      '$end',
    ];
    this.initial = undefined;
    this.out(`${header.join('\n')}\n`);
  }
}
