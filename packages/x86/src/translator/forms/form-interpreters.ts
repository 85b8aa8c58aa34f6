import { Mode } from '../context.ts';
import type { Target } from '../emit/writer.ts';
import type { Links } from '../links.ts';
import { compileModule, type Imports, instantiate } from '../wasm/module.ts';
import { compileForms } from './form-compiler.ts';
import { commonForms, type Form, formWithId } from './forms.ts';

/** No more than this many modes have a form interpreter at once. */
export const MAX_MODES = 64;

/** A mode that runs this many instructions is likely to run many more. */
const WARM_THRESHOLD = 2000;
/** Adding forms means compiling them all again, which takes as long as this many times more misses. */
const LATER_MISSES_FACTOR = 32;

/** The code for one mode. It starts with no forms, and is compiled again when it has lacked some often enough. */
class FormProgram {
  module: WebAssembly.Module;
  private readonly wanted: Set<Form> = new Set();
  private misses: number = 0;
  private isEmpty: boolean = true;

  constructor(private readonly target: Target) {
    this.module = compileModule(compileForms([], target));
  }

  noteMiss(form: Form, warmThreshold: number): void {
    const { wanted, target } = this;
    wanted.add(form);
    if (++this.misses < warmThreshold * (this.isEmpty ? 1 : LATER_MISSES_FACTOR)) return;
    if (this.isEmpty) for (const common of commonForms((target.mode & Mode.Code32) !== 0)) wanted.add(common);
    this.module = compileModule(compileForms([...wanted], target));
    this.misses = 0;
    this.isEmpty = false;
  }
}

/** Shared, so that a second machine of the same kind compiles nothing. */
const programs: Map<string, FormProgram> = new Map();

function programFor(target: Target): FormProgram {
  const key = [target.mode, target.model.busBytes, target.markDistance].join();
  if (!programs.has(key) && programs.size === MAX_MODES) programs.clear();
  const program = programs.get(key) ?? new FormProgram(target);
  programs.set(key, program);
  return program;
}

interface Instance {
  readonly program: FormProgram;
  readonly slot: number;
  module: WebAssembly.Module | undefined;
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

  /** Makes the mode's form interpreter the one that runs where no region does. */
  select(mode: number): void {
    if (mode === this.mode) return;
    this.mode = mode;
    this.current = this.instances.get(mode) ?? this.add(mode);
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
    const instance = { program: programFor({ ...this.machine, mode }), slot: instances.size, module: undefined };
    instances.set(mode, instance);
    return instance;
  }

  private install(instance: Instance): void {
    const { module } = instance.program;
    if (instance.module !== module) this.links.setInterpreter(instance.slot, instantiate(module, this.imports));
    instance.module = module;
    this.links.selectInterpreter(instance.slot);
  }
}
