import { Mode } from '../context.ts';
import type { Target } from '../emit/writer.ts';
import type { Links } from '../links.ts';
import { Exit } from '../region.ts';
import { compileModule, type Imports, instantiate } from '../wasm/module.ts';
import { compileForms } from './form-compiler.ts';
import { commonForms, type Form, formWithId } from './forms.ts';

/** No more than this many modes have a form interpreter at once. */
export const MAX_MODES = 64;

/** Forms are compiled once the interpreter has had to run this many instructions for want of them. */
const WARM_THRESHOLD = 200;
/** Each this many forms that must be compiled again add the threshold once more. */
const FORMS_PER_THRESHOLD = 16;
/** A mode that has shown this many forms runs a whole program, and will need most of the common ones. */
const FORMS_OF_A_PROGRAM = 32;

/**
 * The code for one mode. At first one function holds the forms that have been met. Later it holds the common forms,
 * and hands the rest to a second, so that only a small function is compiled again as more are met.
 */
class FormProgram {
  firstModule: WebAssembly.Module;
  secondModule: WebAssembly.Module | undefined = undefined;
  private common: ReadonlySet<Form> = new Set();
  private readonly met: Set<Form> = new Set();
  private thresholdsLeft: number = 1;

  constructor(private readonly target: Target) {
    this.firstModule = this.compile([], [], Exit.LacksForm);
  }

  noteMiss(form: Form, warmThreshold: number): void {
    this.met.add(form);
    this.thresholdsLeft -= 1 / warmThreshold;
    if (this.thresholdsLeft <= 0) this.grow();
  }

  private grow(): void {
    if (this.common.size === 0 && this.met.size >= FORMS_OF_A_PROGRAM) {
      this.common = new Set(commonForms((this.target.mode & Mode.Code32) !== 0));
      this.firstModule = this.compile([...this.common], [], Exit.RareForm);
    }
    const forms = [...this.met].filter((form) => !this.common.has(form));
    const module = this.compile(forms, [...this.common], Exit.LacksForm);
    if (this.common.size === 0) this.firstModule = module;
    else this.secondModule = module;
    this.thresholdsLeft = 1 + forms.length / FORMS_PER_THRESHOLD;
  }

  private compile(forms: readonly Form[], others: readonly Form[], lacking: Exit): WebAssembly.Module {
    return compileModule(compileForms({ forms, others, lacking }, this.target));
  }
}

/** Shared, so that a second machine of the same kind compiles nothing. */
const programs: Map<string, FormProgram> = new Map();

function programFor(target: Target): FormProgram {
  const key = [target.mode, target.model.signature, target.markDistance].join();
  if (!programs.has(key) && programs.size === MAX_MODES) programs.clear();
  const program = programs.get(key) ?? new FormProgram(target);
  programs.set(key, program);
  return program;
}

interface Instance {
  readonly program: FormProgram;
  /** Of the first function. The second follows it. */
  readonly slot: number;
  readonly modules: WebAssembly.Module[];
}

/** One processor's form interpreters, by mode. */
export class FormInterpreters {
  private readonly instances: Map<number, Instance> = new Map();
  private mode: number = 0;
  private current: Instance | undefined = undefined;

  constructor(
    private readonly machine: Omit<Target, 'mode'>,
    private readonly links: Links,
    private readonly imports: Imports,
    private readonly warmThreshold: number = WARM_THRESHOLD,
  ) {}

  /** Makes the mode's form interpreter the one that runs where no region does. It takes no segment to be flat. */
  select(mode: number): void {
    if (mode === this.mode) return;
    this.mode = mode;
    this.current = this.instances.get(mode & ~Mode.AllFlat) ?? this.add(mode & ~Mode.AllFlat);
    this.install(this.current);
  }

  /** The selected one has returned `Exit.LacksForm`. */
  noteMiss(formId: number): void {
    if (!this.current) return;
    this.current.program.noteMiss(formWithId(formId), this.warmThreshold);
    this.install(this.current);
  }

  private add(mode: number): Instance {
    const { instances } = this;
    if (instances.size === MAX_MODES) instances.clear();
    const instance = { program: programFor({ ...this.machine, mode }), slot: 2 * instances.size, modules: [] };
    instances.set(mode, instance);
    return instance;
  }

  private install(instance: Instance): void {
    this.installModule(instance, 0, instance.program.firstModule);
    this.installModule(instance, 1, instance.program.secondModule);
    this.links.selectInterpreter(instance.slot);
  }

  private installModule({ slot, modules }: Instance, index: number, module: WebAssembly.Module | undefined): void {
    if (!module || modules[index] === module) return;
    modules[index] = module;
    this.links.setInterpreter(slot + index, instantiate(module, this.imports));
  }
}
