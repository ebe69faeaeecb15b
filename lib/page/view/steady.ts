// A click must land on what the user aimed at, though the page changes as they work.

/** Changes the page, and scrolls so that what is under the pointer, or else has the focus, stays where it is. */
export function keepingStill(change: () => void): void {
  const pointed = [...document.querySelectorAll('section :hover')].reverse();
  const anchors = [...pointed, ...document.querySelectorAll('section :focus')];
  const tops = anchors.map((anchor) => anchor.getBoundingClientRect().top);
  // A shorter page would scroll by itself.
  const reach = (bottom: number): string => (document.body.style.minHeight = `${bottom}px`);
  reach(scrollY + innerHeight);
  change();
  const k = anchors.findIndex((anchor) => anchor.getClientRects().length > 0);
  const shift = k < 0 ? 0 : anchors[k].getBoundingClientRect().top - tops[k];
  if (shift === 0) return;
  reach(scrollY + Math.max(0, shift) + innerHeight);
  scrollBy(0, shift);
}

/** The second half of a double click does nothing to a control that has taken the first one's place. */
export function ignoreStrayClicks(): void {
  let first: Element | null = null;
  const check = (event: MouseEvent): void => {
    const control = (event.target as Element).closest('button, label, summary');
    if (event.detail === 1) first = control;
    if (event.detail <= 1 || control === first || !control) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener('click', check, { capture: true });
}
