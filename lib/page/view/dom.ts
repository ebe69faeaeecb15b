import { printable } from '../../present/printable.js';
import type { FileColumn } from '../protocol.js';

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

export const button = (label: string, onclick: () => void): HTMLButtonElement =>
  element('button', { type: 'button', onclick }, label);

export const columnLabel = ({ position, name }: FileColumn): string => name || `Column ${position}`;

/** Moves the keyboard, and with it a screen reader, to a part of the page that has just appeared. */
export function goTo(id: string): void {
  byId(id).focus({ preventScroll: true });
  byId(id).scrollIntoView({ block: 'start' });
}

/** Long enough for a browser that first asks where to save. */
const DOWNLOAD_MILLISECONDS = 600_000;

export function save(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}
