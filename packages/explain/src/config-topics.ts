// The names that mca config prints. The compiler asks for an entry here when a type gains one.
import type { Fit, NoteKind, Solution } from '@mca-kit/pos-sim';
import { type Meaning, type Topic, topicsOf } from './topic.ts';

const NOTES = {
  'missing-adf': [
    "No ADF was found for the card's ID.",
    "The Setup program cannot configure such a card, and leaves it disabled. Put @xxxx.ADF from the card's Option Diskette beside the others.",
  ],
  'faulty-adf': [
    "The card's ADF has an error.",
    'A file that the Setup program cannot read leaves its card disabled. mca check shows each fault, and --fix mends some.',
  ],
  'wrong-slot': [
    'The card needs a connector that its slot lacks.',
    'Move it to a slot with the 32-bit or the video extension, whichever it needs.',
  ],
  'left-disabled': [
    'The saved configuration has this card disabled.',
    'After a 165 the cards that stay keep their saved settings, so it is not tried again. --solve or --reset configures it anew.',
  ],
  'narrow-slot': [
    'A card that can use 32 address bits is in a 16-bit slot.',
    'There it has only 24, and reaches no memory above 16 MB. Move it to a 32-bit slot if that matters.',
  ],
  'shared-irq': [
    'Several devices use one interrupt.',
    'The channel allows that, and the Setup program does not count it as a conflict. Each driver must pass the interrupt on to the next, which not all do.',
  ],
  'turned-off': [
    'An item fell back on a choice that turns its function off.',
    'The card is enabled, but every choice before that one was in conflict. --solve looks for settings that keep it on.',
  ],
  program: [
    "The card's own program sets a part of it.",
    'Cxxxx.ADF or Ixxxx.ADF is machine code, and is not run here. The card may claim memory that its text does not show, and so conflict in a real machine.',
  ],
  'pos-overwritten': [
    "One setting overwrites another's POS bits.",
    'The card sees only the later one, so it may not use what was reserved for it. mca check shows the lines.',
  ],
  'card-off': [
    "The card's own ADF disables it.",
    'The choice that was taken writes 0 to card enable, bit 0 of pos[0]. Free the resources of an earlier choice, or use --solve.',
  ],
  moved: [
    "IBM's program moved a memory range to make room.",
    'When memory conflicts, it tries the memory items in other orders, so an item may not get its first free choice.',
  ],
  'still-held': [
    'A disabled card keeps another card from its resources.',
    "IBM's program does not give back what a card had taken before one of its items failed. Remove the disabled card, or use --solve.",
  ],
  'unnoticed-conflict': [
    "Two enabled cards have the same resource, and IBM's program does not see it.",
    'Its memory search can forget a claim. Both cards will answer in a real machine: set one by hand, as --solve says.',
  ],
  'slow-search': [
    "IBM's program would take long over these cards.",
    'It tries every order of the memory items, which takes minutes for eight. The machine has not hung.',
  ],
  'search-unfinished': [
    "The search that IBM's program makes was not followed to its end.",
    'There are too many orders of the memory items, so the real program may store other settings than those shown.',
  ],
  'other-setup': [
    "Another version of IBM's program would enable other cards.",
    'The manual of 1987 and the program of 1989 differ. --setup picks one; an owner may have either.',
  ],
} as const satisfies Record<string, Meaning>;

/** What is said of the files while a system is read, and the editor's name for a refused claim. */
const OTHER_NOTES: Record<string, Meaning> = {
  'same-id': [
    'Two different files describe one ID.',
    'The note says which was taken. mca diff compares them, and "adf" in system.json names the right one.',
  ],
  board: [
    'A planar file has a bearing on the system board.',
    'The note says which files were taken or passed over, or what a planar file leaves unknown. "board" in system.json settles it.',
  ],
  'stale-setting': [
    'A setting that was made by hand names an item or a choice that the ADF no longer has.',
    'The editor leaves that item to automatic configuration. Set it again in Setup, or put the name back.',
  ],
  'jumper-clash': [
    'On an ISA board, two owners have one port, address, IRQ or DMA channel.',
    'Ports count by their low ten bits, and an IRQ cannot be shared. The machine runs with the clash, as a real one would. Set another choice, or offer more.',
  ],
  'not-on-isa': [
    'An ISA or EISA slot cannot give what a card or one of its choices needs.',
    'Such a choice is passed over. If it is set by hand, fixed or the only one, the machine does not start. The 8-bit slot lacks the upper IRQs and DMA channels.',
  ],
  conflict: [
    'A card needs ports, memory or an arbitration level that is already taken.',
    'A card with an item that has no free choice is disabled. mca config --explain shows each decision, and --solve looks for settings that enable every card.',
  ],
};

const VERDICTS: Record<Fit['verdict'] | Solution['status'], Meaning> = {
  fits: ["IBM's program enables both cards.", 'A verdict of --fits. It holds with either card in the lower slot.'],
  'needs-help': [
    "The two cards can work together, but IBM's program may not find how.",
    'A verdict of --fits. Try the other order of slots, or set them by hand as --solve says.',
  ],
  never: ['No settings enable both cards.', 'A verdict of --fits. One of them needs more choices.'],
  unusable: ['The other card fails even in an empty machine.', 'A verdict of --fits. Run mca check on its ADF.'],
  solved: ['Settings exist that enable every card.', 'A verdict of --solve, which lists the fields to change.'],
  impossible: [
    'No settings enable every card.',
    'A verdict of --solve, which names the items that cannot coexist. Check their ADFs before you remove a card.',
  ],
  undecided: [
    'The search ended without a verdict.',
    'Its budget ran out, so settings that enable every card may or may not exist.',
  ],
};

export const CONFIG_NOTES: readonly Topic[] = topicsOf('config note', {
  ...(NOTES satisfies Record<NoteKind, Meaning>),
  ...OTHER_NOTES,
});

export const CONFIG_VERDICTS: readonly Topic[] = topicsOf('config verdict', VERDICTS);
