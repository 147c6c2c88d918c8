// Groups the texts in a JSON file, and prints how many milliseconds that took.
import { readFileSync } from 'node:fs';
import { clusterTexts } from '../dist/engines/similarity.js';

const texts = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const started = performance.now();
clusterTexts(texts, 0.5);
console.log(performance.now() - started);
