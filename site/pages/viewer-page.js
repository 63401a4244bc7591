// Shows what the viewer reports. All that comes from a file is set as text, and never as markup.

const element = (id) => document.getElementById(id);

function enter(state) {
  document.documentElement.dataset.chiaro = state;
  element('progress').hidden = state !== 'loading';
  element('welcome').hidden = state !== 'error' || !element('welcome').dataset.needed;
}

export function showProgress(name, fraction) {
  enter('loading');
  element('chiaro-error').textContent = '';
  element('progress').title = name;
  if (fraction === undefined) element('progress').removeAttribute('value');
  else element('progress').value = fraction;
}

export function showModel(name, warnings, isAnimated) {
  document.title = name;
  delete element('welcome').dataset.needed;
  element('play').hidden = !isAnimated;
  element('play').textContent = 'Play';
  const list = element('warnings');
  list.hidden = warnings.length === 0;
  list.querySelector('summary').textContent = warnings.length === 1 ? '1 warning' : `${warnings.length} warnings`;
  const item = (text) => Object.assign(document.createElement('li'), { textContent: text });
  list.querySelector('ul').replaceChildren(...warnings.map(item));
  enter('ready');
}

export function showFailure(message) {
  element('chiaro-error').textContent = message;
}

// Chiaro writes its own errors into the same element.
new MutationObserver(() => {
  if (element('chiaro-error').textContent) enter('error');
}).observe(element('chiaro-error'), { childList: true });
element('welcome').dataset.needed = 'yes';
