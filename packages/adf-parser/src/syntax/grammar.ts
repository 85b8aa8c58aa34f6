// The grammar of adapter, planar and board files. It takes the parts of a file and of an item in any order and
// number; structure.ts then says which are missing or misplaced.
import type { DSLMethodOpts } from 'chevrotain';
import type { GrammarRule } from './recovering-parser.ts';
import { SettingsGrammar } from './settings-grammar.ts';
import { T } from './token-types.ts';
import type { TokenKind } from './tree.ts';

const RESOURCE_KEYWORDS: ReadonlySet<TokenKind | undefined> = new Set(['pos', 'io', 'int', 'arb', 'mem']);
const IN_CONDITION: ReadonlySet<TokenKind | undefined> = new Set([
  'If',
  '(',
  ')',
  '{',
  '=',
  'number',
  'symbol',
  'operator',
]);

export class AdfGrammar extends SettingsGrammar {
  protected readonly file: GrammarRule = this.RULE('file', () => {
    this.MANY(() =>
      this.OR([
        { ALT: () => this.SUBRULE(this.group) },
        { ALT: () => this.SUBRULE(this.part) },
        { ALT: () => this.stray(0, T.End) },
      ]),
    );
  });

  private readonly part: GrammarRule = this.eitherRule('part', [
    { ALT: () => this.SUBRULE(this.numericFact) },
    { ALT: () => this.SUBRULE(this.adapterName) },
    { ALT: () => this.SUBRULE(this.sysMem) },
    { ALT: () => this.SUBRULE(this.initProg) },
    { ALT: () => this.SUBRULE(this.defSym) },
    { ALT: () => this.statement(T.BoardFlag) },
    { ALT: () => this.SUBRULE(this.fixedResources) },
    { ALT: () => this.SUBRULE(this.namedItem) },
    { ALT: () => this.SUBRULE(this.programItem) },
    { ALT: () => this.stray(1, T.Stray) },
    { ALT: () => this.stray(2, T.string) },
    { ALT: () => this.stray(3, T['}']) },
  ]);

  private readonly numericFact: GrammarRule = this.RULE('numericFact', () => {
    const keyword = this.kindAhead(1);
    this.statement(T.NumericFact, () => this.expect(1, T.number, `${keyword} needs a number`));
  });

  private readonly adapterName: GrammarRule = this.statementRule('adapterName', T.AdapterName, () => {
    this.expect(1, T.string, 'AdapterName needs a name in double quotes');
  });

  private readonly sysMem: GrammarRule = this.statementRule('sysMem', T.SysMem, () => {
    this.expect(1, T.number, 'SysMem needs a block size, as in SysMem 1024');
    this.accept(2, T.number);
  });

  private readonly initProg: GrammarRule = this.statementRule('initProg', T.InitProg, () => {
    this.accept(1, T.number);
  });

  private readonly defSym: GrammarRule = this.statementRule('defSym', T.DefSym, () => {
    this.expect(1, T.string, 'DefSym needs a name in double quotes');
    this.accept(2, T['=']);
    this.expect(3, T.number, 'DefSym needs a number after the name');
  });

  private readonly group: GrammarRule = this.nodeRule('group', 'Begin', () => {
    this.take(1, T.Begin);
    this.OPTION(() => this.SUBRULE(this.device));
    this.MANY(() => this.statement(T.DeviceFlag));
    this.MANY1(() => this.SUBRULE(this.part));
    this.accept(2, T.End);
  });

  private readonly device: GrammarRule = this.statementRule('device', T.Device, () => {
    this.numbers('Device needs a number');
  });

  private readonly fixedResources: GrammarRule = this.nodeRule('fixedResources', 'FixedResources', () => {
    this.OR([
      { ALT: () => this.take(0, T.FixedResources) },
      {
        ALT: () => {
          this.missingKeyword('FixedResources', 'settings outside an item need FixedResources before them');
          this.SUBRULE(this.setting);
        },
      },
    ]);
    this.surplus();
    this.MANY(() => this.SUBRULE1(this.setting));
  });

  private readonly namedItem: GrammarRule = this.nodeRule('namedItem', 'NamedItem', () => {
    this.OR([
      {
        ALT: () => {
          this.take(0, T.NamedItem);
          this.surplus();
          this.OPTION(() => this.SUBRULE(this.prompt));
        },
      },
      {
        ALT: () => {
          this.missingKeyword('NamedItem', 'this item needs NamedItem before it');
          this.OR1([
            { ALT: () => this.SUBRULE(this.promptStatement) },
            { ALT: () => this.SUBRULE(this.choice) },
            { ALT: () => this.SUBRULE(this.help) },
          ]);
        },
      },
    ]);
    this.MANY(() => this.SUBRULE(this.itemPart));
  });

  private readonly itemPart: GrammarRule = this.eitherRule('itemPart', {
    IGNORE_AMBIGUITIES: true,
    DEF: [
      { ALT: () => this.SUBRULE(this.help) },
      { GATE: () => this.isHelpWithoutKeyword(), ALT: () => this.SUBRULE(this.bareHelp) },
      { ALT: () => this.SUBRULE(this.choiceOrIf) },
      { ALT: () => this.stray(0, T.Stray) },
      { ALT: () => this.stray(1, T['}']) },
    ],
  });

  private readonly programItem: GrammarRule = this.nodeRule('programItem', 'ADPItem', () => {
    this.take(0, T.ADPItem);
    this.expect(1, T.number, 'ADPItem needs a number');
    this.surplus();
    this.OPTION(() => this.SUBRULE(this.prompt));
    this.OPTION2(() => this.SUBRULE(this.exec));
    this.OPTION3(() => this.OR([{ ALT: () => this.SUBRULE(this.help) }, { ALT: () => this.SUBRULE(this.bareHelp) }]));
  });

  private readonly prompt: GrammarRule = this.eitherRule('prompt', [
    { ALT: () => this.SUBRULE(this.promptStatement) },
    { ALT: () => this.bareString('Prompt') },
  ]);

  private readonly promptStatement: GrammarRule = this.statementRule('promptStatement', T.Prompt, () => {
    this.expect(1, T.string, 'Prompt needs a title in double quotes');
  });

  private readonly help: GrammarRule = this.statementRule('help', T.Help, () => {
    this.expect(1, T.string, 'Help needs a text in double quotes');
  });

  private readonly bareHelp: GrammarRule = this.RULE('bareHelp', () => this.bareString('Help'));

  private readonly choiceOrIf: GrammarRule = this.eitherRule('choiceOrIf', {
    IGNORE_AMBIGUITIES: true,
    DEF: [
      { ALT: () => this.SUBRULE(this.choice) },
      { ALT: () => this.conditional(this.choiceBlock) },
      { ALT: () => this.SUBRULE(this.bareChoice) },
    ],
  });

  private readonly choice: GrammarRule = this.nodeRule('choice', 'Choice', () => {
    this.take(0, T.Choice);
    this.expect(1, T.string, 'Choice needs a name in double quotes');
    this.choiceSettings();
  });

  private readonly bareChoice: GrammarRule = this.nodeRule('bareChoice', 'Choice', () => {
    this.OR([
      {
        ALT: () => {
          this.missingKeyword('Choice', 'this name needs Choice before it');
          this.take(0, T.string);
        },
      },
      {
        ALT: () => {
          this.missing('the settings after this belong to no choice: they need Choice and a name before them');
          this.SUBRULE1(this.setting);
        },
      },
    ]);
    this.choiceSettings();
  });

  private readonly choiceBlock: GrammarRule = this.RULE('choiceBlock', () => this.block(this.choiceOrIf, 'a Choice'));

  private readonly settingOfChoice: DSLMethodOpts<void> = {
    GATE: () => !this.guardsChoices(),
    DEF: () => this.SUBRULE(this.setting),
  };

  constructor(validate: boolean = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  private bareString(keyword: 'Prompt' | 'Help'): void {
    this.node(keyword, () => {
      this.missingKeyword(keyword, `this string needs ${keyword} before it`);
      this.take(0, T.string);
    });
  }

  private choiceSettings(): void {
    this.surplus();
    this.MANY(this.settingOfChoice);
  }

  /** Whether the next token is an If over choices, which ends the settings of the choice before it. */
  private guardsChoices(): boolean {
    if (this.kindAhead(1) !== 'If') return false;
    let distance = 2;
    while (IN_CONDITION.has(this.kindAhead(distance))) distance++;
    return this.kindAhead(distance) === 'Choice' || this.kindAhead(distance) === '}';
  }

  private isHelpWithoutKeyword(): boolean {
    return !RESOURCE_KEYWORDS.has(this.kindAhead(2));
  }
}
