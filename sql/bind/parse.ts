import type { Node } from 'libpg-query';

export interface ParsedStatement {
  readonly node: Node;
  /** The whole text that was parsed, which the tree's locations (in UTF-8 bytes) point into. */
  readonly text: string;
}

/** Must have settled in this thread before anything is parsed. */
export declare function loadParser(): Promise<void>;
/** Throws 42601 with a position, or 54001. An empty text has no statements. */
export declare function parse(text: string): ParsedStatement[];
export declare function parseExpression(text: string): Node;
/** The SQL text of an expression in a statement, to be stored and read again by `parseExpression`. */
export declare function expressionText(node: Node, text: string): string;
