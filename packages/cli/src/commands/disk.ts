import { DISKETTE_FORMATS } from '@mca-kit/diskette';
import { type Command, Option } from 'commander';
import { codePageOption, encodingOption, formatOption } from '../adf-input/options.ts';
import { convertImage } from '../disk/convert.ts';
import { addToImage, createImage } from '../disk/copy.ts';
import { extractImage } from '../disk/extract.ts';
import { listImage } from '../disk/list.ts';

const FILES_HELP = 'files to copy; a folder, a diskette image or a ZIP gives its .ADF, .DGS and .PEP files';

export function register(program: Command): void {
  const disk = program
    .command('disk')
    .description('Make and read Option Diskettes and Reference Diskettes')
    .addHelpText('after', '\nExample:\n  mca disk create option.img @6A10.adf');

  const sizes = DISKETTE_FORMATS.map(({ sizeKb }) => String(sizeKb));
  withCopyOptions(disk.command('create'))
    .description("Make an Option Diskette, for IBM's Copy an Option Diskette")
    .argument('<image>', 'the image to write')
    .argument('<files...>', FILES_HELP)
    .addOption(new Option('--size <kb>', 'the capacity').choices(sizes).default('1440'))
    .option('--label <text>', 'the volume label')
    .option('--force', 'replace an image that exists')
    .addHelpText('after', '\nExample:\n  mca disk create option.img @6A10.adf DRIVER.SYS --size 720')
    .action(createImage);

  disk
    .command('list')
    .description('List the files on a diskette image or in a ZIP')
    .argument('<image>', 'the image to read')
    .addOption(formatOption())
    .addHelpText('after', '\nExample:\n  mca disk list reference.img')
    .action(listImage);

  withCopyOptions(disk.command('add'))
    .description('Merge files into an image, such as a Reference Diskette')
    .argument('<image>', 'the image to change')
    .argument('<files...>', FILES_HELP)
    .option('--force', 'let an older file replace a newer one')
    .addHelpText('after', '\nExample:\n  mca disk add reference.img @6A10.adf')
    .action(addToImage);

  disk
    .command('extract')
    .description('Copy files out of an image or a ZIP, byte for byte')
    .argument('<image>', 'the image to read')
    .argument('[folder]', 'where the files go', '.')
    .argument('[names...]', 'the files to copy (default: all)')
    .option('--force', 'replace files that exist')
    .addHelpText('after', '\nExample:\n  mca disk extract reference.img adfs @DDFF.ADF')
    .action(extractImage);

  disk
    .command('convert')
    .description('Make a whole raw image from a ZIP, a SAVEDSKF file or an image without its tail')
    .argument('<source>', 'the file to read')
    .argument('<image>', 'the image to write')
    .option('--force', 'replace an image that exists')
    .addHelpText('after', '\nExample:\n  mca disk convert reference.dsk reference.img')
    .action(convertImage);
}

function withCopyOptions(command: Command): Command {
  return command
    .addOption(encodingOption())
    .addOption(codePageOption())
    .option('--no-unpack', 'copy a ZIP or an image as one file')
    .option('--no-check', 'copy ADFs even if they have errors');
}
