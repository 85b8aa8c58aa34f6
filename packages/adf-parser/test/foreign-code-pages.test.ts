import { describe, expect, it } from 'vitest';
import { check, decode, type Encoding, encode, format, parse, toDosForm } from '../src/index.ts';

/** The bytes are those of Python's codecs. Several pairs end in 5Ch, the backslash. */
const SAMPLES: [Encoding, string, string][] = [
  ['cp866', 'Адаптер сети ёЁ', '80a4a0afe2a5e020e1a5e2a820f1f0'],
  ['cp855', 'Адаптер сети', 'a1a6a0d8e5a8e120e3a8e5b7'],
  ['windows-1251', 'Адаптер локальной сети', 'c0e4e0eff2e5f020ebeeeae0ebfcedeee920f1e5f2e8'],
  ['cp932', '表示ソフト ｶｰﾄﾞ', '955c8ea6835c8374836720b6b0c4de'],
  ['cp936', '网络适配器设置', 'cdf8c2e7cacac5e4c6f7c9e8d6c3'],
  ['cp949', '네트워크 어댑터 똠', 'b3d7c6aebff6c5a920beeeb4f0c5cd208c63'],
  ['cp950', '許功蓋 網路介面卡', 'b35ca55cbb5c20baf4b8f4a4b6adb1a564'],
];

const around = (name: Uint8Array) =>
  new Uint8Array(
    Buffer.concat([Buffer.from('AdapterId 6A10h\r\nAdapterName "'), name, Buffer.from('"\r\nNumBytes 1\r\n')]),
  );
const card = (hex: string) => around(Buffer.from(hex, 'hex'));

function findings(bytes: Uint8Array, encoding?: Encoding, dialect?: '1989') {
  const file = decode(bytes, encoding);
  return check(parse(file.text, file), { dialect });
}

describe.each(SAMPLES)('a file in %s', (encoding, name, hex) => {
  it('is read, formatted and written back', () => {
    const file = decode(card(hex), encoding);
    expect(parse(file.text, file).model.name).toBe(name);
    expect(encode(format(file.text.replace('NumBytes', ' numbytes'))!, file).bytes).toEqual(card(hex));
  });

  it('gets a warning that names its encoding, and keeps its bytes, when none is given', () => {
    expect(findings(card(hex))).toMatchObject([
      { rule: 'foreign-code-page', message: expect.stringContaining(`--encoding ${encoding}`) },
    ]);
    expect(toDosForm(decode(card(hex))).bytes).toEqual(card(hex));
    expect(findings(card(hex), 'cp437')).toEqual([]);
  });

  if (encoding === 'windows-1251') return;

  it('has no finding, and is made from UTF-8', () => {
    expect(findings(card(hex), encoding)).toEqual([]);
    expect(toDosForm(decode(around(Buffer.from(name))), encoding as 'cp866').bytes).toEqual(card(hex));
  });
});

it.each([
  ['cp852', 'Złącze řadiče', '5a88a5637a6520fd6164699f65'],
  ['cp737', 'Κάρτα δικτύου', '89e1a8ab98209ba0a1abe7a6ac'],
] as const)('reads %s', (encoding, name, hex) => {
  expect(parse(decode(card(hex), encoding).text).model.name).toBe(name);
});

it.each([
  ['cp437', 'Größe für Geräte, ÄÖÜäöüß'],
  ['cp437', 'Sélectionnez l’«adresse» déjà créée à côté'.replace('’', "'")],
  ['cp437', '¿Está instalación? ¡Sí! Nº 1, 2ª, añadir'],
  ['cp437', 'Käyttöönotto päällä, åäö ÅÄÖ'],
  ['cp437', '╔══╦══╗\r\n║Aé║░▒║\r\n╠══╬══╣\r\n╚══╩══╝ ┌─┬┐ └┴─┘ ▄▄▀▀ ├──┤'],
  ['cp437', '±5 µs, 50 Ω, ≥ 2, ≤ 3, 3½, 25°C, ±½'],
  ['cp850', 'CONFIGURAÇÃO: seleção das opções, ©1990 Søren Ærø, Þórður'],
] as const)('suspects nothing in %s text: %j', (encoding, text) => {
  const { bytes, misfits } = encode(text, { encoding, bom: false, tail: new Uint8Array() });
  expect(misfits).toEqual([]);
  expect(decode(around(bytes)).suspected).toBeUndefined();
});

it('keeps the code that a file uses for a character that has two', () => {
  // The Roman numeral one, by IBM's code; NEC's is 8754h.
  const file = decode(card('fa4a'), 'cp932');
  expect([parse(file.text).model.name, encode(file.text, file).bytes]).toEqual(['Ⅰ', card('fa4a')]);
});

it('says where a pair of bytes is cut short', () => {
  expect(() => decode(card('955c95'), 'cp932')).toThrow('it is not valid cp932 at line 2, column 15');
});

it('counts a string in bytes', () => {
  const rules = (bytes: Uint8Array, encoding: Encoding, dialect?: '1989') =>
    findings(bytes, encoding, dialect).map(({ severity, rule }) => `${severity} ${rule}`);
  expect(rules(card('955c'.repeat(33)), 'cp932')).toEqual([]);
  expect(rules(card('955c'.repeat(512)), 'cp932')).toEqual(['warning name-too-long']);
  expect(rules(card(`${'955c'.repeat(512)}b6`), 'cp932')).toEqual(['error string-too-long']);
  expect(rules(card('c3a9'.repeat(513)), 'utf-8')).toContain('warning string-too-long');
  expect(rules(card('c3a9'.repeat(513)), 'utf-8', '1989')).toContain('error string-too-long');
});
