export { counted, listSome } from '../core/support/phrases.js';
