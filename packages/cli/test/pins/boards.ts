// Small boards in the forms that KiCad 5 to 9 write. Pin numbers are from the manual and the parts' data sheets.

/** `pads` is `1=net 2=net`. */
export type Part = readonly [reference: string, value: string, pads: string, attributes?: string];

export function board(version: number, parts: readonly Part[]): string {
  const nets: string[] = [];
  const text = (word: string) => (version > 5 || /[\s()]/.test(word) ? `"${word}"` : word);
  const footprints = parts.map(([reference, value, pads, attributes = 'smd']) => {
    const field = (name: string, content: string) =>
      version >= 8
        ? `(property "${name}" "${content}"\n\t\t\t(at 0 0 0)\n\t\t)`
        : `(fp_text ${name.toLowerCase()} ${text(content)} (at 0 0) (layer F.SilkS))`;
    const rows = pads.split(/\s+/).map((pad) => {
      const [name, net] = pad.split('=');
      if (net && !nets.includes(net)) nets.push(net);
      const link = net ? `(net ${nets.indexOf(net) + 1} ${text(net)})` : '';
      return `(pad ${text(name)} smd rect (at 0 0) (size 1 1) ${link})`;
    });
    const fields = [field('Reference', reference), field('Value', value), '(descr "a \\"part\\" (of ours")'];
    return `(${version > 5 ? 'footprint' : 'module'} ${text('Ours:Part')} (attr ${attributes})\n${[...fields, ...rows].join('\n')})`;
  });
  const list = nets.map((net, at) => `(net ${at + 1} ${text(net)})`);
  return `(kicad_pcb (version 2017113${version})\n${[...list, ...footprints].join('\n')}\n)\n`;
}

/** `bus('2 3', 'D')` is `2=D0 3=D1`. */
export function bus(pads: string, stem: string): string {
  return pads
    .split(' ')
    .map((pad, at) => `${pad}=${stem}${at}`)
    .join(' ');
}

export function connector(pads: string): Part {
  return ['J1', 'Edge', `A34 B34 A3=GND B3=GND A07=P5 ${pads}`];
}
