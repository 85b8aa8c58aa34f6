// Reads from the compiler's output what modules and ports a design has, which spares us a Verilog parser.
import { numbersOf, type Port } from '@mca-kit/netlist';

export interface Module {
  readonly name: string;
  readonly ports: readonly Port[];
  /** 0 for a module that no other one instantiates. */
  readonly depth: number;
}

const SCOPE_START: RegExp = /^(?=S_\w+ \.scope )/m;
const SCOPE: RegExp = /^(?<label>\w+) \.scope (?<kind>\w+)[^,]*, ".*" "(?<name>.*)" .*?(?:, (?<parent>S_\w+))?;/;
const PORT: RegExp = /\.port_info \d+ \/(INPUT|OUTPUT|INOUT) (\d+) "(.+)";/g;
const NET: RegExp = / \.(?:net|var)\S* "(.+?)", (-?\d+) (-?\d+)[,;]/g;

/** Each module in a compiled program, once, with the outermost first. */
export function modulesOf(program: string): Module[] {
  const depths = new Map<string, number>();
  const found: Module[] = [];
  for (const scope of program.split(SCOPE_START)) {
    const { label, kind, name, parent } = SCOPE.exec(scope)?.groups ?? {};
    const depth = parent === undefined ? 0 : (depths.get(parent) ?? 0) + 1;
    depths.set(label, depth);
    if (kind === 'module') found.push({ name, ports: portsOf(scope), depth });
  }
  found.sort((a, b) => a.depth - b.depth);
  return found.filter((module) => found.find(({ name }) => name === module.name) === module);
}

function portsOf(scope: string): Port[] {
  const ranges = new Map(
    [...scope.matchAll(NET)].map(([, name, left, right]) => [name, [Number(left), Number(right)]]),
  );
  return [...scope.matchAll(PORT)].map(([, direction, width, name]) => {
    const bits = Number(width);
    const [left, right] = ranges.get(name) ?? [bits - 1, 0];
    return { name, direction: direction.toLowerCase() as Port['direction'], bits, numbers: numbersOf(left, right) };
  });
}
