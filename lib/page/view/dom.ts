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

/** Builds an element's children anew only if what they show has changed, since one of them may have the focus. */
export function fill(parent: Element, shown: unknown, build: () => (Node | string)[]): void {
  const key = JSON.stringify(shown ?? null);
  if (drawnFrom.get(parent) === key) return;
  drawnFrom.set(parent, key);
  const hadFocus = parent.contains(document.activeElement);
  parent.replaceChildren(...build());
  if (hadFocus) parent.closest<HTMLElement>('section')?.focus({ preventScroll: true });
}

/** Fills the list inside a box, which is hidden while there is nothing to say. */
export function drawNotes(id: string, notes: Note[], onFix: (changes: Fix['changes']) => void): void {
  const item = ({ text, fixes, isFileChanged }: Note): HTMLElement => {
    const buttons = isFileChanged
      ? [button('Choose it again', () => byId('file').click())]
      : fixes.map(({ label, changes }) => button(label, () => onFix(changes)));
    return element('li', {}, element('p', {}, text), ...buttons);
  };
  fill(byId(id).querySelector('ul')!, notes, () => notes.map(item));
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
