// Built from esdi.rom.asm by `npm run firmware`. Do not edit.
const LINES: readonly (readonly [offset: number, base64: string])[] = [
  [0x0000, 'Vaog6wCcYB4G/OgfAOglAOj5AHIS6GcAcg3odQByCCb+BnUA6DIABx9hnctqQAcmjh4OAMP6BmoABw5opgBmWCZmhwbYAWaj'],
  [0x0048, 'TQAH5KEkv+ah5CEk++Yh+8NqAAcmZqFMACZmowABJscGTAAOAiaMDk4AJscGBAE9ACaMHgYBw7AK6JoAoFcAnMDoAiQHolEA'],
  [0x0090, 'ncOwCeiHAKFaAKM9AIgOPwCILksAw1BSuhI17KgBdBu6EzXsBmpAByaijgAHsCDmoOYguACRzRVaWM9VHgboW/+J5YsWTQCh'],
  [0x00d8, 'TwCHVgaHRggHH13LuACQzRW5WgAmoWwA+jDbJoYejgCE23UO+/QmOwZsAHTr4uW0gPn7wybGBo4AALoSNbCB7ujJ/3Nfw7QC'],
  [0x0120, 'McnoOwDovP9zUsM8AncD6IsAtELoKQBmifjvZsHoEO/oof9yE4D7C3ULuhI1sAPu6JH/cgPoJACcsJDoqQCdw1AmxgaOAAC6'],
  [0x0168, 'EjWwAe66EzWwAe5YuhA174nI78O/UgC6EjXsqAh0EroQNe2JwYP/XHPtiQWDxwLr5ojYJOAMAroTNe6A4w8w5ID7AXQPgPsK'],
  [0x01b0, 'dAq0BID7DHQCtCD5w1CyTDwBdAKyRPqwkOg7ALAg6DYAZonw5hpmwegI5hpmwegI5hpmwegIsEDoHABpwQABSOYaiODmGrBw'],
  [0x01f8, '6AwAiNDmGrCg6AMA+1jDCgZRAOYYw/v2woB1Bc1AygIAZmAeBonl/OgJ/oBmKP6A/BUPhBQBgPqAdRG+YQIuOiR0DYPGA4H+'],
  [0x0240, 'iAJy8rQB6wQu/1QBJogmdACIZiGE5HQEgE4oAQcfZmHPAIgCAY8CAuwCA+wCBOwCCBwDCZYCDNoCDQwBEJkCEZkCFAwBGZkC'],
  [0x0288, 'MNLNQOl9/iagdACIRiAw5MOwCemA/mYPttmA4z9LOh5LAHMqOjY/AHMkwOkGhs1mD7f5Zg+2Dj8AZg+v+YjxZgHPig5LAGYP'],
  [0x02d0, 'r/lmAd/DtAT5w4DhwP7B6Lz/cgewBTHJ6ED+w+iv/3ImD7bI4x88gHcbZg+3dgBmweYEZg+3XhRmAd6I4P7I6Bn+cgPDtAnG'],
  [0x0318, 'RiAAw4sOPQBJhs3A4QYKDksAiU4cijY/AP7OJooWdQCJVhjGRiAA6VT/MNtmMcCA+oB1ErMDoD8A9iZLAGYPtw49AGb34Yhe'],
  [0x0360, 'IYlGGGbB6BCJRhzp7v7/////////////////////////////////////////////////////////////////////////////'],
  [0x3fd8, '////////////////////////////////////////////////////bA=='],
];

export const ESDI_ROM: Uint8Array = new Uint8Array(16384).fill(255);
for (const [offset, base64] of LINES) {
  const bytes = atob(base64);
  for (let index = 0; index < bytes.length; index++) ESDI_ROM[offset + index] = bytes.charCodeAt(index);
}
