// Buttons, lists and search boxes. Users' text enters the page only as text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => unknown} onclick */
const button = (text, onclick, className = '') => element('button', { type: 'button', onclick, className }, text);

/** @param {HTMLElement} figure */
const controlsOf = (figure) => /** @type {HTMLElement} */ (figure.querySelector('.controls'));

/**
 * A row of buttons above the chart, of which one is pressed. Returns a function that presses another, or none.
 * @param {HTMLElement} figure @param {string} label @param {string[]} names @param {(index: number) => unknown} onChoice
 */
function choices(figure, label, names, onChoice, first = 0) {
  /** @param {number} chosen */
  function press(chosen) {
    buttons.forEach((one, index) => one.setAttribute('aria-pressed', `${index === chosen}`));
  }

  const buttons = names.map((name, index) => button(name, () => {
    press(index);
    onChoice(index);
  }));
  press(first);
  if (names.length > 1) {
    controlsOf(figure).append(element('span', {}, label), ...buttons);
  }

  return press;
}

/**
 * The same as a drop-down list, for choices that may be many.
 * @param {HTMLElement} figure @param {string} label @param {string[]} names @param {(index: number) => unknown} onChoice
 */
function dropDown(figure, label, names, onChoice, first = 0) {
  const list = element('select', {}, ...names.map((name, index) => new Option(name, `${index}`, false, index === first)));
  list.onchange = () => onChoice(list.selectedIndex);
  if (names.length > 1) {
    controlsOf(figure).append(element('label', {}, `${label} `, list));
  }
}

/**
 * A box that offers what matches as the reader types. Enter takes the first offer.
 * @param {HTMLElement} figure @param {string} label @param {(typed: string) => number[]} find
 * @param {(index: number) => string} nameOf @param {(index: number) => unknown} onChoice @param {(typed: string) => string} onNone
 */
function searchBox(figure, label, find, nameOf, onChoice, onNone) {
  const mostOffers = 8;
  const box = element('input', { type: 'search', autocomplete: 'off', spellcheck: false });
  const offers = element('div', { className: 'offers', ariaLive: 'polite' });
  box.oninput = () => {
    const typed = box.value.trim();
    const found = typed ? find(typed) : [];
    const remark = found.length > mostOffers ? `and ${asNumber(found.length - mostOffers)} more` : '';
    offers.replaceChildren(
      ...found.slice(0, mostOffers).map((index) => button(nameOf(index), () => onChoice(index))),
      typed && found.length === 0 ? onNone(typed) : remark);
  };
  box.onkeydown = (event) => {
    if (event.key === 'Enter') {
      offers.querySelector('button')?.click();
    }
  };
  controlsOf(figure).append(element('label', {}, `${label} `, box));
  controlsOf(figure).after(offers);
}

/** @type {{ spectrum?: (index: number) => unknown, feature?: (feature: number) => unknown }} Leads from other charts to the look-ups. */
const goTo = {};
