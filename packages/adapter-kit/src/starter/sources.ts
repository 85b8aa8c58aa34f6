// The sources of a new card, for `mca new` and for the workbench.
import { formatId, parse } from '@mca-kit/adf-parser';
import { type Plan, planCard } from './plan.ts';
import { verifyScript } from './scripts.ts';
import type { Files } from './text.ts';
import { typescriptModel } from './typescript-model.ts';
import { verilogDesign } from './verilog/design.ts';
import { pinMap } from './verilog/ports.ts';

/** The model comes first. */
export function modelSources(plan: Plan, isVerilog: boolean): Files {
  const script = verifyScript(plan);
  return {
    ...(isVerilog
      ? { 'card.v': verilogDesign(plan), 'pins.json': pinMap(plan) }
      : { 'card.ts': typescriptModel(plan) }),
    ...(script && { 'verify.ts': script }),
  };
}

export function timerCardSources(id: number, isVerilog: boolean): { adfName: string; adfText: string; sources: Files } {
  const adfText = timerCardAdf(id);
  return { adfName: `@${formatId(id)}.adf`, adfText, sources: modelSources(planCard(parse(adfText).model), isVerilog) };
}

/** The ADF of a card that starts from nothing: four ports and an interrupt. */
export function timerCardAdf(id: number, name: string = `Timer Card ${formatId(id)}`): string {
  return `AdapterId ${formatId(id).replace(/^[A-F]/, '0$&')}h
AdapterName "${name}"
NumBytes 1

NamedItem Prompt "I/O Address"
  Choice "300h" pos[0]=XXXXX00Xb io 0300h-0303h
  Choice "310h" pos[0]=XXXXX01Xb io 0310h-0313h
  Choice "320h" pos[0]=XXXXX10Xb io 0320h-0323h
  Choice "330h" pos[0]=XXXXX11Xb io 0330h-0333h
  Help "The card's four ports start at this address."

NamedItem Prompt "Interrupt"
  Choice "IRQ 10" pos[0]=XXX00XXXb int 10
  Choice "IRQ 11" pos[0]=XXX01XXXb int 11
  Choice "IRQ 5"  pos[0]=XXX10XXXb int 5
  Choice "IRQ 7"  pos[0]=XXX11XXXb int 7
  Help "The card raises this interrupt when its timer runs out."
`;
}
