/**
 * Lays the form interpreter out as one function:
 *
 *     for each jump: find the page, and return if the code there is hot
 *       for each instruction: find its record, decode it if the bytes differ, count it and charge its clocks
 *         branch to form 1, form 2, ...
 */
import {
  countsOffset,
  MAX_WAIT_STATES,
  PAGE_FRAME_MASK,
  PAGE_OFFSET_MASK,
  PAGE_SHIFT,
  PAGE_SIZE,
  PORT_BYTES_MASK,
  WAIT_SHIFT,
} from '../../memory/layout.ts';
import { Shared } from '../../state/registers.ts';
import { Mode } from '../context.ts';
import { isTranslatable } from '../coverage.ts';
import { fetchDirect, holdFetchedWord, LONGEST_FETCH_CLOCKS } from '../emit/direct-pages.ts';
import { loadShared, storeShared } from '../emit/emitter.ts';
import { Intent, rightFor, tlbEntry, tlbFrame } from '../emit/memory.ts';
import type { Target } from '../emit/writer.ts';
import { USES_BUS } from '../profile.ts';
import { Exit, Start } from '../region.ts';
import type { FunctionBody, Label, Variable } from '../wasm/function-builder.ts';
import { Helper } from '../wasm/module.ts';
import {
  above,
  add,
  and,
  atMost,
  below,
  isZero,
  load,
  mul,
  notBelow,
  notEqual,
  or,
  select,
  shl,
  shr,
  store,
  sub,
  type Value,
} from '../wasm/operators.ts';
import { FormFrame } from './form-frame.ts';
import { codeLimitIn, type FormLabels, FormWriter, headDiffers } from './form-writer.ts';
import { Field, type Form, NO_FORM } from './forms.ts';
import { recordAddress, TAIL_BYTES } from './records.ts';

/** What one function of a form interpreter runs. */
export interface Repertoire {
  readonly forms: readonly Form[];
  /** For these it returns `Exit.Interpret`, and for any other form `lacking`. */
  readonly others: readonly Form[];
  readonly lacking: Exit;
}

/** The function's parameter is a `Start`, and its result an `Exit`. */
export function compileForms(repertoire: Repertoire, target: Target): FunctionBody {
  return new FormCompiler(repertoire, target).compile();
}

class FormCompiler {
  private readonly f: FormFrame;
  private readonly is32Bit: boolean;
  /** The TLB's entry for the code, and the host address beyond which no instruction may end. */
  private readonly page: Variable;
  private readonly hostEnd: Variable;
  private readonly waitStates: Variable;

  constructor(
    private readonly repertoire: Repertoire,
    private readonly target: Target,
  ) {
    this.f = new FormFrame((target.mode & Mode.DirectPages) !== 0);
    this.is32Bit = (target.mode & Mode.Code32) !== 0;
    this.page = this.f.local();
    this.hostEnd = this.f.local();
    this.waitStates = this.f.local();
  }

  compile(): FunctionBody {
    const { f } = this;
    f.loadTime();
    f.set(f.address, loadShared(Shared.Address));
    f.block((end) => {
      f.block((stop) => {
        f.loop((jump) => {
          this.findPage(stop, end);
          f.loop((next) => {
            this.findRecord(stop);
            this.runInstruction({ end, jump }, stop);
            f.branch(next);
          });
        });
      });
      f.set(f.outcome, Exit.InterpretOne);
    });
    f.emit(storeShared(Shared.Address, f.address));
    f.storeTime();
    return f.finish(f.outcome);
  }

  private get offset(): Value {
    return and(this.f.address, this.target.mode & Mode.FarAddresses ? 0xffff : -1);
  }

  private get linear(): Value {
    const isFar = this.target.mode & Mode.FarAddresses;
    return add(isFar ? shl(shr(this.f.address, 16), 4) : loadShared(Shared.CodeBase), this.offset);
  }

  private get count(): Value {
    return load(4, shl(this.f.host, 2), countsOffset(this.target.markDistance));
  }

  private findPage(stop: Label, end: Label): void {
    const { f, page, offset } = this;
    const { mode } = this.target;
    const linear = f.hold(this.linear);
    const inPage = f.hold(and(linear, PAGE_OFFSET_MASK));
    f.set(page, tlbEntry(shr(linear, PAGE_SHIFT)));
    f.branchIf(isZero(and(page, rightFor(mode, Intent.Read))), stop);
    f.branchIf(above(offset, codeLimitIn(mode)), stop);
    f.set(f.host, or(and(page, PAGE_FRAME_MASK), inPage));
    f.when(and(f.parameter, notBelow(and(this.count, ~USES_BUS), loadShared(Shared.HotCount))), () => {
      f.set(f.outcome, Exit.ReachedHotCode);
      f.branch(end);
    });
    f.set(f.parameter, Start.AtJump);

    // As in a region, the segment's last byte is left out.
    const [toPageEnd, toLimit] = [f.hold(sub(PAGE_SIZE, inPage)), f.hold(sub(codeLimitIn(mode), offset))];
    f.set(this.hostEnd, add(f.host, select(below(toPageEnd, toLimit), toPageEnd, toLimit)));
    const waitStates = and(shr(page, WAIT_SHIFT), MAX_WAIT_STATES);
    f.set(this.waitStates, mode & Mode.DirectPages ? select(and(page, PORT_BYTES_MASK), 0, waitStates) : waitStates);
  }

  private findRecord(stop: Label): void {
    const { f } = this;
    const end = add(f.host, f.field(Field.Length));
    f.branchIf(atMost(f.budget, 0), stop);
    f.set(f.record, recordAddress(f.host, this.is32Bit));
    f.block((found) => {
      f.block((differs) => {
        f.branchIf(headDiffers(f), differs);
        f.branchIf(f.field(Field.SpareBits), found);
        f.branchIf(notEqual(load(4, sub(end, TAIL_BYTES)), f.field(Field.Tail, 4)), differs);
        f.branch(found);
      });
      f.hold(f.callHelper(Helper.Decode, [f.record, f.host, 0]));
    });
    f.branchIf(above(end, this.hostEnd), stop);
    f.emit(store(4, shl(f.host, 2), add(this.count, 1), countsOffset(this.target.markDistance)));
  }

  private runInstruction({ end, jump }: Pick<FormLabels, 'end' | 'jump'>, stop: Label): void {
    const { f } = this;
    const undo = this.holdState();
    const handOver = (outcome: Exit): void => {
      undo();
      f.set(f.outcome, outcome);
      f.branch(end);
    };
    f.block((advance) => {
      f.block((bailout) => {
        f.block((missing) => {
          f.block((other) => {
            this.chargeStart(bailout);
            this.writeForms({ end, jump, bailout, advance }, other, missing);
          });
          handOver(Exit.Interpret);
        });
        f.emit(storeShared(Shared.MissingForm, f.field(Field.Form, 2)));
        handOver(this.repertoire.lacking);
      });
      undo();
      f.branch(stop);
    });
    const length = f.hold(f.field(Field.Length));
    f.set(f.host, add(f.host, length));
    f.set(f.address, add(f.address, length));
  }

  /** Gives the function that takes back what an instruction does before its last check. */
  private holdState(): () => void {
    const { f } = this;
    const changed = f.skippedCycles ? [f.budget, f.skippedCycles] : [f.budget];
    const before = changed.map((variable) => f.hold(variable));
    const undoFetch = f.skippedCycles ? holdFetchedWord(f) : undefined;
    return () => {
      for (const [index, variable] of changed.entries()) f.set(variable, before[index]);
      undoFetch?.();
    };
  }

  /** As `Fetcher` does. */
  private chargeStart(bailout: Label): void {
    const { f, page } = this;
    const { mode, model } = this.target;
    const length = f.field(Field.FetchedBytes);
    if (mode & Mode.DirectPages) {
      f.when(and(page, PORT_BYTES_MASK), () => {
        const bailIf = (condition: Value): void => f.branchIf(condition, bailout);
        bailIf(or(isZero(length), atMost(f.budget, LONGEST_FETCH_CLOCKS)));
        const frame = tlbFrame(shr(this.linear, PAGE_SHIFT));
        const physicalAddress = f.hold(or(and(frame, PAGE_FRAME_MASK), and(f.host, PAGE_OFFSET_MASK)));
        const clocks = fetchDirect(f, model, { direct: page, host: f.host, physicalAddress, length }, bailIf);
        f.set(f.budget, sub(f.budget, clocks));
      });
    }
    const half = model.busBytes >> 1;
    const [own, fetch] = [f.field(Field.Clocks), shr(add(mul(length, this.waitStates), half), half)];
    f.set(f.budget, sub(f.budget, model.overlapsFetch ? select(below(own, fetch), fetch, own) : add(own, fetch)));
  }

  private writeForms(labels: FormLabels, other: Label, missing: Label): void {
    const { f, target } = this;
    const { forms, others } = this.repertoire;
    const translated = forms.filter(({ template }) => isTranslatable(template, target.mode));
    const table = new Array<Label>(Math.max(NO_FORM, ...[...forms, ...others].map(({ id }) => id)) + 2).fill(missing);
    for (const { id } of others) table[id] = other;
    for (const id of [NO_FORM, ...forms.map((form) => form.id)]) table[id] = labels.bailout;
    for (const { id } of translated.toReversed()) table[id] = f.open();
    f.branchTable(f.field(Field.Form, 2), table);
    const held = f.temporariesInUse;
    for (const { template } of translated) {
      f.close();
      f.temporariesInUse = held;
      new FormWriter(f, target, labels, template).write();
    }
  }
}
