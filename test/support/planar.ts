// A board in the manner of the later PS/2s.
export const PLANAR = `AdapterId 0FE20h
AdapterName "Built-in features"
NumBytes 31
FixedResources vpd(1) pos[0]=XXXXXX11b
  io 03F0h-03F7h int 6 arb 2 mem 0FFFE0000h-0FFFFFFFFh
Begin Device 1 NoDMA
  NamedItem Prompt "Sound"
    Choice "At 388h" pos[30]=XXXXXX01b io 0388h-0389h
    Choice "At 38Ch" pos[30]=XXXXXX10b io 038Ch-038Dh
    Help "The ports of the synthesiser."
End
NamedItem Prompt "Disk"
  If (I_Wide eq 1) { Choice "Wide" pos[5]=XXXXXXX1b }
  If (submodel eq 12) { Choice "On board" pos[5]=XXXXXX10b io 0320h-0324h }
  Choice "Narrow" pos[5]=XXXXXX00b
  Help "The disk's interface."
ADPItem 1 Prompt "Memory" Exec Help "A program counts it."
`;

export const BOARD_FILE = 'PlanarID 0FE20h\nnumslots 3\nDefSym "I_Wide" = 1\n';

export const card = (id: string, claims: string) =>
  `AdapterId 0${id}h\nAdapterName "Card ${id}"\nNumBytes 1\nFixedResources pos[0]=XXXXXXXXb ${claims}\n`;
