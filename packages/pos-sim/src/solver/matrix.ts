import type { Option, Problem } from './problem.ts';

/**
 * A problem as rows and columns of ones. A column is an option. The rows are the domains, in order; then the options
 * that turn a feature off; then the cliques that more than one domain uses.
 */
export class Matrix<T extends Option = Option> {
  readonly options: T[] = [];
  /** For each row, its columns. */
  readonly rows: number[][] = [];
  /** For each column, its rows, of which the first is its domain. */
  readonly columns: number[][] = [];
  readonly domainCount: number;
  readonly offRow: number;

  constructor({ domains, cliqueCount }: Problem<T>) {
    this.domainCount = domains.length;
    this.offRow = domains.length;
    const turningOff: number[] = [];
    const cliques = new Array<number[] | undefined>(cliqueCount);
    domains.forEach((domain, row) => {
      this.rows.push(domain.map((_, position) => this.options.length + position));
      for (const option of domain) {
        const column = this.options.push(option) - 1;
        this.columns.push([row]);
        if (option.turnsOff) turningOff.push(column);
        for (const clique of option.cliques) {
          cliques[clique] ??= [];
          cliques[clique].push(column);
        }
      }
    });
    this.addRow(turningOff);
    for (const members of cliques) {
      if (members && this.domainOf(members[0]) !== this.domainOf(members[members.length - 1])) this.addRow(members);
    }
  }

  domainOf(column: number): number {
    return this.columns[column][0];
  }

  /** Whether no two of the columns lie in one clique. */
  agree(columns: readonly number[]): boolean {
    const taken = new Uint8Array(this.rows.length);
    for (const column of columns) {
      for (const row of this.columns[column]) if (row > this.offRow && taken[row]++) return false;
    }
    return true;
  }

  private addRow(members: number[]): void {
    for (const column of members) this.columns[column].push(this.rows.length);
    this.rows.push(members);
  }
}
