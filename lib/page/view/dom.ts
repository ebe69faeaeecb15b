import { printable } from '../../present/printable.js';
import type { Fix, Note } from '../protocol.js';

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

/** Strings become text, never markup. The page builds all that it shows of a file this way. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.map((child) => (typeof child === 'string' ? printable(child) : child)));
  return made;
}

export const button = (label: string, onclick: () => unknown, className = ''): HTMLButtonElement =>
  element('button', { type: 'button', onclick, className }, label);

export const show = (id: string, isShown: unknown): void => void (byId(id).hidden = !isShown);

/** Text that stays is left alone, so that a selection holds and a screen reader does not repeat it. */
export function write(id: string, text: string): void {
  if (byId(id).textContent !== printable(text)) byId(id).textContent = printable(text);
}

const drawnFrom = new WeakMap<Element, string>();

/** If the change removes what has the focus, its section takes it. */
function keepingFocus(parent: Element, change: () => void): void {
  const hadFocus = parent.contains(document.activeElement);
  change();
  if (hadFocus && !parent.contains(document.activeElement))
    parent.closest<HTMLElement>('section')?.focus({ preventScroll: true });
}

/** Builds an element's children anew only if what they show has changed, since one of them may have the focus. */
export function fill(parent: Element, shown: unknown, build: () => (Node | string)[]): void {
  const key = JSON.stringify(shown ?? null);
  if (drawnFrom.get(parent) === key) return;
  drawnFrom.set(parent, key);
  keepingFocus(parent, () => parent.replaceChildren(...build()));
}

/** A child for each item. That of an item that stays is not touched, since a click on it may be under way. */
export function fillList<Item>(parent: Element, items: readonly Item[], build: (item: Item) => Element): void {
  const byKey = new Map(items.map((item) => [JSON.stringify(item), item]));
  keepingFocus(parent, () => {
    for (const child of [...parent.children]) if (!byKey.has(drawnFrom.get(child)!)) child.remove();
    [...byKey].forEach(([key, item], k) => {
      const child = [...parent.children].find((own) => drawnFrom.get(own) === key) ?? build(item);
      drawnFrom.set(child, key);
      if (parent.children[k] !== child) parent.insertBefore(child, parent.children[k] ?? null);
    });
  });
}

/** Fills the list inside a box, which is hidden while there is nothing to say. */
export function drawNotes(id: string, notes: Note[], onFix: (changes: Fix['changes']) => void): void {
  const item = ({ text, fixes, isFileChanged }: Note): HTMLElement => {
    const buttons = isFileChanged
      ? [button('Choose it again', () => byId('file').click())]
      : fixes.map(({ label, changes }) => button(label, () => onFix(changes)));
    return element('li', {}, element('p', {}, text), ...buttons);
  };
  fillList(byId(id).querySelector('ul')!, notes, item);
  show(id, notes.length);
}

/** Moves the keyboard, and with it a screen reader, to a part of the page that has just appeared. */
export function goTo(id: string, block: ScrollLogicalPosition = 'start'): void {
  byId(id).focus({ preventScroll: true });
  byId(id).scrollIntoView({ block });
}

/** Long enough for a browser that first asks where to save. */
const DOWNLOAD_MILLISECONDS = 600_000;

export function save(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}
