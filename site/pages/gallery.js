// The list of examples, and the chosen one beside its source.

const TOKENS = {
  comment: /\/\/.*/,
  string: /"(?:\\.|[^"\\])*"/,
  keyword: /\b(?:as|const|else|fn|for|if|impl|in|let|match|mod|move|mut|return|struct|use|while)\b/,
  type: /\b[A-Z]\w*/,
  number: /\b\d[\w.]*/,
};
const TOKEN = new RegExp(Object.entries(TOKENS).map(([kind, pattern]) => `(?<${kind}>${pattern.source})`).join('|'), 'g');

const element = (id) => document.getElementById(id);
const create = (tag, properties) => Object.assign(document.createElement(tag), properties);

function* highlighted(source) {
  let end = 0;
  for (const match of source.matchAll(TOKEN)) {
    const kind = Object.keys(TOKENS).find((name) => match.groups[name]);
    yield source.slice(end, match.index);
    yield create('span', { className: kind, textContent: match[0] });
    end = match.index + match[0].length;
  }
  yield source.slice(end);
}

function chosen() {
  const named = (name) => examples.find((example) => example.name === name);
  return named(location.hash.slice(1)) ?? named('spinning_cube');
}

async function show() {
  const example = chosen();
  for (const link of element('examples').children) {
    link.ariaCurrent = link.hash === `#${example.name}` ? 'page' : null;
  }
  element('examples').querySelector('[aria-current]').scrollIntoView({ block: 'nearest', inline: 'nearest' });
  element('about').textContent = example.about;
  // Setting `src` would add a second step to the browser's history.
  const address = `example.html?${new URLSearchParams({ name: example.name, backend: element('backend').value })}`;
  element('running').contentWindow.location.replace(new URL(address, location.href));
  const source = await (await fetch(`examples/${example.name}.rs`)).text();
  if (example === chosen()) element('source').replaceChildren(...highlighted(source));
}

const examples = await (await fetch('examples.json')).json();
for (const { name } of examples) {
  const link = create('a', { href: `#${name}` });
  link.append(create('img', { src: `examples/${name}.png`, alt: '', loading: 'lazy' }), name.replaceAll('_', ' '));
  element('examples').append(link);
}
element('backend').value = new URLSearchParams(location.search).get('backend') ?? 'auto';
element('backend').addEventListener('change', show);
addEventListener('hashchange', show);
show();
