// The colours, symbols and wording that all charts share.

// Okabe and Ito's colours, which readers with any common colour blindness can tell apart. Their yellow is too pale for a line,
// and brown stands for their black, which a dark page would hide.
const colours = {
  blue: '#0072b2', orange: '#e69f00', green: '#009e73', red: '#d55e00', pink: '#cc79a7', sky: '#56b4e9', brown: '#96714a',
  grey: '#8c96a3',
};
const groupColours = [colours.blue, colours.orange, colours.green, colours.pink, colours.brown, colours.sky, colours.red];
const groupSymbols = ['circle', 'square', 'diamond', 'x', 'triangle-up', 'cross', 'star', 'triangle-down'];
const groupDashes = ['solid', 'dash', 'dot'];

// Seven colours and eight symbols repeat together only after 56 groups.
/** @param {number} index */
const groupStyle = (index) => ({
  color: groupColours[index % groupColours.length],
  symbol: groupSymbols[index % groupSymbols.length],
  dash: groupDashes[Math.floor(index / groupColours.length) % groupDashes.length],
});

// Plotly reads tags and links in any label, so users' text must pass through here first.
/** @param {unknown} text */
const asText = (text) => String(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** @param {string} text */
function shorten(text, most = 28) {
  const letters = [...text];
  return letters.length <= most ? text : `${letters.slice(0, most / 2 - 1).join('')}…${letters.slice(-most / 2).join('')}`;
}

/** @param {string} text */
const asLabel = (text) => asText(shorten(text));

/** @param {boolean} isMass */
const placeTitle = (isMass) => (isMass ? '<i>m/z</i>' : 'Flight time (ns)');

/** @param {number} points */
const markerSize = (points) => (points > 400 ? 5 : points > 60 ? 7 : 9);

/**
 * A number as the page's text writes it.
 * @param {number} value @param {number} decimals
 */
const asNumber = (value, decimals = 0) => (Number.isFinite(value)
  ? value.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals }).replace('-', '−')
  : '–');
