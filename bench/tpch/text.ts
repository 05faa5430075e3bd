// The pseudo-text of the TPC-H specification, clauses 4.2.2.10 and 4.2.2.14: comments are cut from one long text.
import { Random, weighted } from '../data/random.js';

const WORDS: Readonly<Record<string, string[]>> = {
  noun: weighted({
    40: 'packages, requests, accounts, deposits',
    20: 'foxes, ideas, theodolites, pinto beans, instructions',
    10: 'dependencies, excuses, platelets, asymptotes',
    5: 'courts, dolphins',
    1: `multipliers, sauternes, warthogs, frets, dinos, attainments, somas, Tiresias, patterns, forges, braids, frays,
      warhorses, dugouts, notornis, epitaphs, pearls, tithes, waters, orbits, gifts, sheaves, depths, sentiments,
      decoys, realms, pains, grouches, escapades, hockey players`,
  }),
  verb: weighted({
    20: 'sleep, wake, are, cajole, haggle',
    10: 'nag, use, boost',
    5: 'affix, detect, integrate',
    1: `maintain, nod, was, lose, sublate, solve, thrash, promise, engage, hinder, print, x-ray, breach, eat, grow,
      impress, mold, poach, serve, run, dazzle, snooze, doze, unwind, kindle, play, hang, believe, doubt`,
  }),
  adjective: weighted({
    50: 'regular',
    40: 'final, ironic',
    30: 'even',
    20: 'special, pending, unusual, express, bold',
    10: 'silent',
    1: `furious, sly, careful, blithe, quick, fluffy, slow, quiet, ruthless, thin, close, dogged, daring, brave,
      stealthy, permanent, enticing, idle, busy`,
  }),
  adverb: weighted({
    50: 'furiously, slyly, carefully',
    40: 'blithely',
    30: 'quickly',
    20: 'fluffily',
    1: `sometimes, always, never, slowly, quietly, ruthlessly, thinly, closely, doggedly, daringly, bravely, stealthily,
      permanently, enticingly, idly, busily, regularly, finally, ironically, evenly, boldly, silently`,
  }),
  preposition: weighted({
    50: 'about, above, according to, across, after',
    40: 'against, along',
    30: 'alongside of, among',
    20: 'around',
    10: 'at',
    1: `atop, before, behind, beneath, beside, besides, between, beyond, by, despite, during, except, for, from,
      in place of, inside, instead of, into, near, of, on, outside, over, past, since, through, throughout, to, toward,
      under, until, up, upon, without, with, within`,
  }),
  auxiliary: weighted({
    1: `do, may, might, shall, will, would, can, could, should, ought to, must, will have to, shall have to,
      could have to, should have to, must have to, need to, try to`,
  }),
  the: ['the'],
};

const MARKS: Readonly<Record<string, string[]>> = { end: weighted({ 50: '.', 1: ';, :, ?, !, --' }), comma: [','] };

const RULES: Readonly<Record<string, string[]>> = {
  sentence: weighted({
    3: 'thing action end, thing action place end, thing action thing end',
    1: 'thing place action thing end, thing place action place end',
  }),
  thing: weighted({ 1: 'noun, adjective comma adjective noun', 2: 'adjective noun', 5: 'adverb adjective noun' }),
  action: weighted({ 30: 'verb', 40: 'verb adverb', 1: 'auxiliary verb, auxiliary verb adverb' }),
  place: ['preposition the thing'],
};

const LONGEST_SENTENCE = 1024;

export function generateText(bytes: number): Buffer {
  const random = new Random(1);
  const text = Buffer.allocUnsafe(bytes + LONGEST_SENTENCE);
  let length = 0;

  function compile(symbol: string): () => void {
    if (symbol in RULES) {
      const choices = RULES[symbol].map((rule) => rule.split(' ').map(compileOnce));
      return () => random.pick(choices).forEach((emit) => emit());
    }
    const choices = (MARKS[symbol] ?? WORDS[symbol].map((word) => ` ${word}`)).map((word) => Buffer.from(word));
    return () => {
      const word = random.pick(choices);
      const start = length;
      for (let index = 0; index < word.length; index++) text[start + index] = word[index];
      length += word.length;
    };
  }

  const compiled = new Map<string, () => void>();
  function compileOnce(symbol: string): () => void {
    const emit = compiled.get(symbol) ?? compile(symbol);
    compiled.set(symbol, emit);
    return emit;
  }

  const sentence = compile('sentence');
  while (length < bytes) sentence();
  return text.subarray(0, bytes);
}
