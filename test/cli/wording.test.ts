import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { forCommandLine } from '../../lib/present/messages.js';
import { invalidInput } from '../../lib/core/errors.js';
import { cellAt, columnsAt, option, phrase, text } from '../../lib/core/support/message.js';

const LIB = resolve(__dirname, '../../lib');

function literalsIn(path: string): string[] {
  const literals: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) literals.push(node.text);
    // A phrase's first argument is never shown on the command line.
    if (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === 'phrase')
      visit(node.arguments[1]);
    else ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, readFileSync(join(LIB, path), 'utf8'), ts.ScriptTarget.Latest));
  return literals;
}

test('no message marks an option with backticks, which the command line could not turn into a flag', () => {
  const files = readdirSync(LIB, { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.ts'));
  const marking = files.filter((path) => literalsIn(path).some((literal) => /`\w|^`$/.test(literal)));
  expect(marking).toEqual([join('core', 'support', 'message.ts')]);
});

test("a message's parts become flags and the file's places, and its words stay as they are", () => {
  const origin = {
    traits: [],
    row: (i: number) => `line ${i + 2}`,
    column: (j: number) => `column ${j + 1} ("c${j}")`,
  };
  const options = [
    option('minNonZeros', 5),
    option('deflate', false),
    option('blocks.rows'),
    option('missingValues', '-9'),
  ];
  const error = invalidInput(
    text`${cellAt(0, 1)}; ${columnsAt(0, 2)}; ${options[0]} ${options[1]} ${options[2]} ${options[3]};
      ${phrase('a call', text`run ${option('layer', 'raw counts')}`)}; ${'`seed` in column 0 (counting from 0)'}`,
  );
  expect(forCommandLine(error, { origin })).toBe(
    'line 2, column 2 ("c1"); columns 1 ("c0"), 3 ("c2"); --min-non-zeros 5 --no-deflate --block-rows --missing-values=-9; ' +
      'run --layer "raw counts"; `seed` in column 0 (counting from 0)',
  );
});
