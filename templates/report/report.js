const toolbar = document.querySelector('.toolbar');
const tray = document.querySelector('.tray');
const controls = toolbar.elements;
const entries = [...document.querySelectorAll('.entry')];
const searchText = new Map(
  entries.map((entry) => {
    const parts = [...entry.querySelectorAll('.main, .thread')].map((part) => part.textContent);
    return [entry, parts.join(' ').toLowerCase()];
  }),
);
const ORDERS = {
  weakest: (a, b) => a.dataset.score - b.dataset.score,
  strongest: (a, b) => b.dataset.score - a.dataset.score,
  newest: (a, b) => b.dataset.latest.localeCompare(a.dataset.latest),
};

function matches(entry) {
  const terms = controls.search.value.toLowerCase().split(/[\s`]+/);
  return (
    terms.every((term) => searchText.get(entry).includes(term)) &&
    ['topic', 'file'].every((name) => !controls[name].value || controls[name].value === entry.dataset[name]) &&
    (!controls.doubtful.checked || 'doubtful' in entry.dataset)
  );
}

function filter() {
  for (const entry of entries) entry.hidden = !matches(entry);
  for (const section of document.querySelectorAll('section')) {
    const all = section.querySelectorAll('.entry').length;
    const shown = section.querySelectorAll('.entry:not([hidden])').length;
    section.querySelector('.shown').textContent = shown === all ? all : `${shown} of ${all}`;
    section.querySelector('.empty').hidden = shown > 0;
  }
}

function sort() {
  const order = ORDERS[controls.order.value];
  for (const entry of order ? entries.toSorted(order) : entries) entry.parentElement.append(entry);
}

/** The override line for what was ticked or typed in an entry, if anything was. */
function decisionOf(entry) {
  const [worded, dropping] = ['.worded code', '.dropping code'].map((line) => entry.querySelector(line));
  if (entry.querySelector('.choice :checked')) return [(dropping ?? worded).textContent];
  const words = entry.querySelector('textarea');
  return dropping && words.value.trim() && words.value !== words.defaultValue ? [worded.textContent] : [];
}

function decide(entry) {
  const line = entry.querySelector('.worded code');
  const words = entry.querySelector('textarea');
  const text = words.value.replace(/\s+/g, ' ').trim() || words.defaultValue;
  line.textContent = JSON.stringify({ ...JSON.parse(line.textContent), text });
  const lines = entries.flatMap(decisionOf);
  tray.hidden = lines.length === 0;
  tray.querySelector(':scope > code').textContent = lines.join('\n');
}

async function copy(button) {
  const source = button.previousElementSibling;
  button.dataset.label ??= button.textContent;
  try {
    await navigator.clipboard.writeText(`${source.textContent}\n`);
    button.textContent = 'Copied';
  } catch {
    // Browsers give no clipboard to a page served over plain HTTP.
    getSelection().selectAllChildren(source);
    button.textContent = 'Selected';
  }
  document.querySelector('#announcement').textContent = button.textContent;
  setTimeout(() => {
    button.textContent = button.dataset.label;
    document.querySelector('#announcement').textContent = '';
  }, 2000);
}

function openLinkedRule() {
  const entry = entries.find(({ id }) => id && `#${id}` === location.hash);
  if (!entry) return;
  toolbar.reset();
  filter();
  sort();
  entry.querySelector('details').open = true;
  entry.querySelector('summary').focus();
}

function moveFocus(step) {
  const shown = [...document.querySelectorAll('.entry:not([hidden])')];
  const current = shown.indexOf(document.activeElement.closest('.entry'));
  shown[current < 0 ? 0 : current + step]?.querySelector('summary').focus();
}

const SHORTCUTS = { '/': () => controls.search.focus(), j: () => moveFocus(1), k: () => moveFocus(-1) };

toolbar.addEventListener('input', (event) => (event.target === controls.order ? sort() : filter()));
toolbar.addEventListener('submit', (event) => event.preventDefault());
controls.search.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter') return;
  event.preventDefault();
  moveFocus(1);
});
for (const entry of entries) entry.addEventListener('input', () => decide(entry));
for (const button of document.querySelectorAll('.copy')) button.addEventListener('click', () => copy(button));
document.addEventListener('keydown', (event) => {
  const isTyping = event.target.matches('textarea, select, [type=search]');
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(SHORTCUTS, event.key)) return;
  event.preventDefault();
  SHORTCUTS[event.key]();
});
window.addEventListener('hashchange', openLinkedRule);
openLinkedRule();
