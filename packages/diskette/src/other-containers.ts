// Containers that are not read. Each is named, with a tool that converts it.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are binary

export interface OtherContainer {
  /** A `program` may be anything, a self-extracting diskette included. */
  readonly kind: 'diskette' | 'archive' | 'program';
  /** Can follow the file's name: `it is a Teledisk image; convert it ...`. */
  readonly cause: string;
}

/** How much of a file's start tells what it is. An ISO 9660 signature and a self-extractor's banner lie far in. */
export const SIGNATURE_BYTES = 0x9000;

const SHORTEST_WITH_NUL_BYTES = 64;

function image(name: string, tool: string): OtherContainer {
  return { kind: 'diskette', cause: `it is ${name}; convert it to a raw image with ${tool}` };
}

function archive(name: string, tool: string): OtherContainer {
  return { kind: 'archive', cause: `it is ${name}; unpack it with ${tool}` };
}

function libDsk(type: string): string {
  return `LibDsk: dsktrans -itype ${type} -otype raw FILE disk.img`;
}

const HXC = 'the HxC Floppy Emulator software';

const SIGNATURES: readonly (readonly [RegExp, OtherContainer])[] = [
  [/^(TD|td)[\0-\x08]/, image('a Teledisk image', libDsk('tele'))],
  [/^IMD [^\x1a]*\x1a[\0-\x05]/, image('an ImageDisk file', libDsk('imd'))],
  [/^CQ\x14/, image('a CopyQM image', libDsk('copyqm'))],
  [/^(MV - CPC|EXTENDED CPC DSK)/, image('a CPCEMU image', 'LibDsk: dsktrans -otype raw FILE disk.img')],
  [/^\xaaZ.\0/s, image('a compressed SAVEDSKF image', "Deark, or write it to a diskette with IBM's LOADDSKF")],
  [/^(HXCPICFE|HXCHFEV3|HXCMFM\0)/, image('an HxC bitstream image', HXC)],
  [/^SCP.{0,12}\0/s, image('a SuperCard Pro flux image', `Greaseweazle's gw convert, or ${HXC}`)],
  [/^\r\x04.{0,200}KryoFlux/s, image('a KryoFlux stream', `Greaseweazle's gw convert, or ${HXC}`)],
  [/^A2R[23]\xff/, image('an Applesauce flux image', "Greaseweazle's gw convert")],
  [/^CAPS\0/, image('an IPF flux image', HXC)],
  [/^86BF.[\0-\x08]/s, image('an 86Box surface image', "MAME's floptool, or Aaru")],
  [/^(MAME|MESS)FLOPPYIMAGE/, image('a MAME flux image', "MAME's floptool")],
  [/^P[SRF]I \0/, image('a PCE diskette image', "PCE's psi, pri and pfi tools")],
  [/^..-l[hz][0-9a-z]-.{0,8}\0/s, archive('an LHA archive', 'lha or 7-Zip')],
  [/^`\xea.[\0-\x0a]/s, archive('an ARJ archive', 'arj or 7-Zip')],
  [/^7z\xbc\xaf\x27\x1c/, archive('a 7z archive', '7-Zip')],
  [/^(Rar!\x1a\x07|RE~\^)/, archive('a RAR archive', 'unrar or 7-Zip')],
  [/^\x1f[\x8b\x9d]/, archive('a gzip archive', 'gunzip or 7-Zip')],
  [/^BZh[1-9]1AY&SY/, archive('a bzip2 archive', 'bunzip2 or 7-Zip')],
  [/^\xfd7zXZ\0/, archive('an xz archive', 'unxz or 7-Zip')],
  [/^\(\xb5\/\xfd/, archive('a Zstandard archive', 'unzstd')],
  [/^.{257}ustar[\0 ][0 ][0\0]/s, archive('a tar archive', 'tar or 7-Zip')],
  [/^MSCF\0/, archive('a cabinet', 'cabextract or 7-Zip')],
  [/^(SZDD|KWAJ)\x88\xf0/, archive("a file packed by Microsoft's COMPRESS", 'EXPAND or Deark')],
  [/^\x1a[\x01-\x0b][!-~]{1,12}\0/, archive('an ARC archive', 'arc or Deark')],
  [/^ZOO .{16}\xdc\xa7\xc4\xfd/s, archive('a Zoo archive', 'zoo or Deark')],
  [/^\xa5\x96/, archive("a file packed by OS/2's PACK", 'UNPACK or Deark')],
  [/^.{32768}\x01CD001/s, archive('a CD image', '7-Zip')],
  [/^MZ.*LH(A|arc)?'s SFX/s, archive('a self-extracting LHA archive', 'lha or 7-Zip')],
  [/^MZ.*(RJSX|aRJsfX)/s, archive('a self-extracting ARJ archive', 'arj')],
  [/^MZ.{26}RSFX/s, archive('a self-extracting RAR archive', 'unrar')],
  [
    /^(MZ|ZM).*\0/s,
    {
      kind: 'program',
      cause:
        "it is a DOS program; if it writes a diskette, as IBM's downloads do, run it in 86Box or DOSBox-X with a blank image in drive A",
    },
  ],
];

/** What the bytes are, if they are a container that is not read. No text matches. Ask `containerFormat` first. */
export function otherContainer(bytes: Uint8Array): OtherContainer | undefined {
  const head = bytes.subarray(0, SIGNATURE_BYTES);
  // Every container has a NUL, and nearly no text has, which spares a text the signatures.
  if (!head.includes(0) && head.length > SHORTEST_WITH_NUL_BYTES) return undefined;
  const start: string = Reflect.apply(String.fromCharCode, undefined, head);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}
