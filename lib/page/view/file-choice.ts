import { byId } from './dom.js';

/** Reports the files that are chosen, or dropped anywhere on the page. */
export function watchForFiles(onFiles: (files: File[]) => void): void {
  const input = byId<HTMLInputElement>('file');
  byId('choose').onclick = () => input.click();
  input.onchange = () => {
    if (input.files?.length) onFiles([...input.files]);
    input.value = ''; // So that the same file can be chosen again, once it is corrected.
  };

  const highlight = (isOver: boolean): boolean => byId('drop').classList.toggle('over', isOver);
  const hasFiles = ({ dataTransfer }: DragEvent): boolean => Boolean(dataTransfer?.types.includes('Files'));
  document.ondragleave = () => void highlight(false);
  document.ondragover = (event) => {
    if (highlight(hasFiles(event))) event.preventDefault();
  };
  document.ondrop = (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    onFiles([...event.dataTransfer.files]);
  };
}
