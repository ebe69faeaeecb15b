import { printable } from '../present/printable.js';

/** SVG or HTML that is safe to embed as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (Array.isArray(part)) return part.map(render).join('');
  return printable(`${part as string}`).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every value is escaped, unless it is itself markup. */
export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(parts.reduce<string>((text, part, k) => text + render(part) + literals[k + 1], literals[0]));
}

export const table = (headings: string[], rows: Markup[]): Markup => markup`<div class="scroll"><table>
<thead><tr>${headings.map((text) => markup`<th scope="col">${text}</th>`)}</tr></thead>
<tbody>${rows}</tbody>
</table></div>`;
