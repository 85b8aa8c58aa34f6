// The lower half of the grammar: settings, and the If that may cover settings or choices.
import { type GrammarRule, RecoveringParser } from './recovering-parser.ts';
import { T } from './token-types.ts';

export abstract class SettingsGrammar extends RecoveringParser {
  protected readonly setting: GrammarRule = this.eitherRule('setting', [
    { ALT: () => this.SUBRULE(this.pos) },
    { ALT: () => this.SUBRULE(this.ranges) },
    { ALT: () => this.SUBRULE(this.interrupts) },
    { ALT: () => this.SUBRULE(this.arbitration) },
    { ALT: () => this.SUBRULE(this.sharedArbitration) },
    { ALT: () => this.SUBRULE(this.exec) },
    { ALT: () => this.SUBRULE(this.vpd) },
    { ALT: () => this.conditional(this.settingBlock) },
    { ALT: () => this.nested(() => this.node('block', () => this.braced(this.setting))) },
  ]);

  private readonly settingBlock: GrammarRule = this.RULE('settingBlock', () => this.block(this.setting, 'a setting'));

  private readonly pos: GrammarRule = this.statementRule('pos', T.pos, () => {
    this.expect(1, T['['], 'pos needs the number of a byte in brackets, as in pos[0]');
    this.expect(2, T.number, 'pos needs the number of a byte in its brackets, as in pos[0]');
    this.expect(3, T[']'], 'the number of the POS byte needs a closing bracket');
    this.expect(4, T['='], 'this setting needs = before its bit pattern');
    this.expect(5, T.bits, 'this setting needs a bit pattern, as in pos[0]=XXXXXX1Xb');
  });

  private readonly ranges: GrammarRule = this.statementRule('ranges', T.AddressSpace, () => {
    if (this.kindAhead(1) !== 'number') this.missing('this needs a range of addresses, as in 0220h-022Fh');
    this.MANY(this.range);
  });

  private readonly range: () => void = () => this.node('range', this.rangeEnds);

  private readonly rangeEnds: () => void = () => {
    this.take(1, T.number);
    this.expect(2, T['-'], 'a range needs a start, a hyphen and an end; one address is written 0220h-0220h');
    this.expect(3, T.number, 'this range needs an end after its hyphen');
  };

  private readonly interrupts: GrammarRule = this.statementRule('interrupts', T.int, () => {
    this.numbers('int needs an interrupt level, as in int 3');
  });

  private readonly arbitration: GrammarRule = this.statementRule('arbitration', T.arb, () => {
    this.accept(3, T.SharedArb);
    this.numbers('arb needs an arbitration level, as in arb 1');
  });

  private readonly sharedArbitration: GrammarRule = this.statementRule('sharedArbitration', T.SharedArb, () => {
    this.numbers('SharedArb needs an arbitration level');
  });

  protected readonly exec: GrammarRule = this.statementRule('exec', T.Exec);

  private readonly vpd: GrammarRule = this.RULE('vpd', () => {
    const message = 'vpd needs a number in parentheses, as in vpd(1)';
    this.statement(T.vpd, () => {
      this.expect(1, T['('], message);
      this.expect(2, T.number, message);
      this.expect(3, T[')'], message);
    });
  });

  private readonly condition: GrammarRule = this.RULE('condition', () => {
    this.expression(() => this.expect(1, T['('], 'If needs a condition in parentheses, as in If (submodel eq 1)'));
  });

  private readonly parenthesis: GrammarRule = this.RULE('parenthesis', () =>
    this.expression(() => this.take(1, T['('])),
  );

  private readonly term: GrammarRule = this.RULE('term', () => {
    this.required(
      () =>
        this.OR([
          { ALT: () => this.take(0, T.Value) },
          { ALT: () => this.nested(() => this.SUBRULE(this.parenthesis)) },
        ]),
      'the condition needs a number or a symbol after this',
    );
  });

  private readonly furtherNumber: () => void = () => this.take(2, T.number);

  private expression(opening: () => void): void {
    this.node('expression', () => {
      opening();
      this.SUBRULE(this.term);
      this.MANY(() => {
        this.take(2, T.operator);
        this.SUBRULE1(this.term);
      });
      this.expect(3, T[')'], 'this needs a closing parenthesis, or an operator: eq, ne, lt, gt, le, ge, and, or, xor');
    });
  }

  protected numbers(message: string): void {
    this.expect(1, T.number, message);
    this.MANY(this.furtherNumber);
  }

  protected conditional(block: GrammarRule): void {
    this.nested(() =>
      this.node('If', () => {
        this.take(0, T.If);
        this.SUBRULE(this.condition);
        this.surplus();
        this.SUBRULE(block);
        this.OPTION(() =>
          this.node('Else', () => {
            this.take(1, T.Else);
            this.SUBRULE1(block);
          }),
        );
      }),
    );
  }

  /** What an If or an Else covers: one element, or any number in braces. */
  protected block(element: GrammarRule, name: string): void {
    this.node('block', () => {
      const alternatives = [{ ALT: () => this.braced(element) }, { ALT: () => this.SUBRULE1(element) }];
      this.required(() => this.OR({ IGNORE_AMBIGUITIES: true, DEF: alternatives }), `this needs ${name} after it`);
    });
  }

  private braced(element: GrammarRule): void {
    this.take(2, T['{']);
    this.MANY(() => this.SUBRULE(element));
    this.expect(3, T['}'], 'a closing brace is missing after this');
  }
}
