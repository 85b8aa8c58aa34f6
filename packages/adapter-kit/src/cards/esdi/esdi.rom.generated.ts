// Built from esdi.rom.asm by `npm run firmware`. Do not edit.
const LINES: readonly (readonly [offset: number, base64: string])[] = [
  [0x0000, 'Vaog6wCcYB4G/OgfAOglAOj7AHIS6GcAcg3odQByCCb+BnUA6DIABx9hnctqQAcmjh4OAMP6BmoABw5opgBmWCZmhwbYAWaj'],
  [0x0048, 'TQAH5KEkv+ah5CEk++Yh+8NqAAcmZqFMACZmowABJscGTAAQAiaMDk4AJscGBAE9ACaMHgYBw7AK6JwAoFcAnMDoAiQHolEA'],
  [0x0090, 'ncOwCeiJAKFaAKM9AIgOPwCILksAw4PsBFBSVR4G6Hv/uhI17KgBdBy6EzXsJqKOALAg5qDmILgAkc0VBx9dWliDxATPieVm'],
  [0x00d8, '/zZNAGaPRgoHH11aWMu4AJDNFblaACahbAD6MNsmhh6OAITbdQ779CY7BmwAdOvi5bSA+fvDJsYGjgAAuhI1sIHu6Mn/c1/D'],
  [0x0120, 'tAIxyeg7AOi8/3NSwzwCdwPoiwC0QugpAGaJ+O9mwegQ7+ih/3ITgPsLdQu6EjWwA+7okf9yA+gkAJywkOipAJ3DUCbGBo4A'],
  [0x0168, 'ALoSNbAB7roTNbAB7li6EDXvicjvw79SALoSNeyoCHQSuhA17YnBg/9cc+2JBYPHAuvmiNgk4AwCuhM17oDjDzDkgPsBdA+A'],
  [0x01b0, '+wp0CrQEgPsMdAK0IPnDULJMPAF0ArJE+rCQ6DsAsCDoNgBmifDmGmbB6AjmGmbB6AjmGmbB6AiwQOgcAGnBAAFI5hqI4OYa'],
  [0x01f8, 'sHDoDACI0OYasKDoAwD7WMMKBlEA5hjD+/bCgHUFzUDKAgBmYB4GieX86Af+gGYo/oD8FQ+EFAGA+oB1Eb5jAi46JHQNg8YD'],
  [0x0240, 'gf6KAnLytAHrBC7/VAEmiCZ0AIhmIYTkdASATigBBx9mYc8AigIBkQIC7gID7gIE7gIIHgMJmAIM3AINDgEQmwIRmwIUDgEZ'],
  [0x0288, 'mwIw0s1A6X3+JqB0AIhGIDDkw7AJ6YD+Zg+22YDjP0s6HksAcyo6Nj8AcyTA6QaGzWYPt/lmD7YOPwBmD6/5iPFmAc+KDksA'],
  [0x02d0, 'Zg+v+WYB38O0BPnDgOHA/sHovP9yB7AFMcnoQP7D6K//ciYPtsjjHzyAdxtmD7d2AGbB5gRmD7deFGYB3ojg/sjoGf5yA8O0'],
  [0x0318, 'CcZGIADDiw49AEmGzcDhBgoOSwCJThyKNj8A/s4mihZ1AIlWGMZGIADpVP8w22YxwID6gHUSswOgPwD2JksAZg+3Dj0AZvfh'],
  [0x0360, 'iF4hiUYYZsHoEIlGHOnu/v//////////////////////////////////////////////////////////////////////////'],
  [0x3fd8, '////////////////////////////////////////////////////WQ=='],
];

export const ESDI_ROM: Uint8Array = new Uint8Array(16384).fill(255);
for (const [offset, base64] of LINES) {
  const bytes = atob(base64);
  for (let index = 0; index < bytes.length; index++) ESDI_ROM[offset + index] = bytes.charCodeAt(index);
}
