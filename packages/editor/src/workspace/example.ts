import { createFile, textToSave, type WorkspaceFile } from './file.ts';
import { EMPTY_WORKSPACE, type Workspace } from './workspace.ts';

const NETWORK_CARD = `; A network card. It is in slot 1, so it
; is configured first and takes the ports it likes.
AdapterId   6A21h
AdapterName "Ethernet Adapter"
NumBytes    2

NamedItem
  Prompt "I/O Address"
  Choice "300h" pos[0]=XXXXX00Xb io 0300h-031Fh
  Choice "340h" pos[0]=XXXXX01Xb io 0340h-035Fh
  Help "The 32 ports of the controller."

NamedItem
  Prompt "Data Port"
  Choice "280h" pos[0]=XXX00XXXb io 0280h-029Fh
  Choice "2C0h" pos[0]=XXX01XXXb io 02C0h-02DFh
  Choice "Off"  pos[0]=XXX11XXXb
  Help "A second window on the packet buffer."

NamedItem
  Prompt "Interrupt"
  Choice "IRQ 10" pos[1]=XXXXXXX0b int 10
  Choice "IRQ 11" pos[1]=XXXXXXX1b int 11
  Help "Any level may be shared."

NamedItem
  Prompt "Boot ROM"
  Choice "C800" pos[1]=XXXXXX0Xb mem 0C8000h-0CBFFFh
  Choice "D000" pos[1]=XXXXXX1Xb mem 0D0000h-0D3FFFh
  Help "Where the remote boot ROM appears."
`;

const SCSI_CARD = `; Try it: this card's ports clash with slot 1's.
; Hover over the red mark and take its Quick Fix,
; move them to 02A0h-02A7h, or press Solve.
AdapterId   6A22h
AdapterName "SCSI Host Adapter"
NumBytes    2

FixedResources
  pos[0]=XXXXXX0Xb io 0290h-0297h
  int 14 mem 0CC000h-0CDFFFh

NamedItem
  Prompt "I/O Address"
  Choice "310h" pos[0]=XXXXX0XXb io 0310h-0317h
  Choice "330h" pos[0]=XXXXX1XXb io 0330h-0337h
  Help "The 8 ports of the controller."

NamedItem
  Prompt "Arbitration Level"
  Choice "Level 5" pos[1]=XXXX0101b arb 5
  Choice "Level 6" pos[1]=XXXX0110b arb 6
  Help "A lower level wins the bus sooner."
`;

const SOUND_CARD = `AdapterId   6A23h
AdapterName "Sound Card"
NumBytes    2

FixedResources
  pos[0]=XXXXXX0Xb io 0388h-0389h

NamedItem
  Prompt "I/O Address"
  Choice "220h" pos[0]=XXXXX0XXb io 0220h-022Fh
  Choice "240h" pos[0]=XXXXX1XXb io 0240h-024Fh
  Help "The ports of the sample player."

NamedItem
  Prompt "DMA"
  Choice "Level 1" pos[1]=XXXX0001b arb 1
  Choice "Level 3" pos[1]=XXXX0011b arb 3
  Help "The arbitration level for samples."

NamedItem
  Prompt "Interrupt"
  Choice "IRQ 5" pos[1]=XXX0XXXXb int 5
  Choice "IRQ 7" pos[1]=XXX1XXXXb int 7
  Help "Raised when a buffer has been played."
`;

function exampleFile(name: string, text: string): WorkspaceFile {
  const file = createFile(name, text);
  return { ...file, savedText: textToSave(file) };
}

/** What the first visit shows: three cards, one of which IBM's program has to disable. */
export const EXAMPLE: Workspace = {
  ...EMPTY_WORKSPACE,
  files: [
    exampleFile('@6A21.adf', NETWORK_CARD),
    exampleFile('@6A22.adf', SCSI_CARD),
    exampleFile('@6A23.adf', SOUND_CARD),
  ],
  slots: {
    1: { file: '@6A21.adf', choices: {} },
    2: { file: '@6A22.adf', choices: {} },
    3: { file: '@6A23.adf', choices: {} },
  },
  activeFile: '@6A22.adf',
};

/** The text that a new file starts with. */
export function newCardText(id: string): string {
  return `AdapterId   ${/^\d/.test(id) ? id : `0${id}`}h
AdapterName "New adapter"
NumBytes    1

NamedItem
  Prompt "I/O Address"
  Choice "280h" pos[0]=XXXXXX0Xb io 0280h-028Fh
  Choice "290h" pos[0]=XXXXXX1Xb io 0290h-029Fh
  Help "The ports that the adapter uses."
`;
}
