// Axes, and the drawing of a chart.

/** @type {Partial<Charts>} Each chart registers a function here under its figure's data-chart name. */
const charts = {};

/** @param {string} title @param {object} more */
const axis = (title, more = {}) => ({
  title: { text: title, standoff: 8 },
  showline: true,
  linecolor: colours.grey,
  ticks: 'outside',
  ticklen: 4,
  tickcolor: colours.grey,
  gridcolor: 'rgba(140, 150, 163, 0.2)',
  zeroline: false,
  automargin: true,
  exponentformat: 'none',
  separatethousands: true,
  ...more,
});

// The titles of panels above one another line up only if the margin, and not each panel's ticks, places them.
const stackedMargin = { l: 88, r: 16, t: 28, b: 48 };
/** @param {string} title @param {number[]} domain @param {object} more */
const stackedAxis = (title, domain, more) =>
  axis(title, { domain, title: { text: title, standoff: stackedMargin.l }, automargin: false, ...more });

const legendOnTop = { showlegend: true, legend: { orientation: 'h', x: 0, y: 1, yanchor: 'bottom' } };

/** @param {string} text @param {number} x @param {number} y */
const panelTitle = (text, x, y) => ({
  text: `<b>${text}</b>`, xref: 'paper', yref: 'paper', x, y, xanchor: 'left', yanchor: 'bottom', showarrow: false,
});

/**
 * Logarithmic where the values span enough to need it, with its ticks written out in full.
 * @param {string} title @param {number[]} values
 */
function logAxis(title, values) {
  const positive = values.filter((value) => value > 0);
  const ratio = highest(positive) / lowest(positive);
  const steps = ratio > 1e4 ? [1] : ratio > 30 ? [1, 2, 5] : [1, 2, 3, 5, 7];
  const tickvals = indices(14).flatMap((decade) => steps.map((step) => Number(`${step}e${decade - 5}`)));
  const ticktext = tickvals.map((tick) => tick.toLocaleString('en', { maximumFractionDigits: 5 }));
  return axis(title, ratio > 5 ? { type: 'log', tickvals, ticktext } : {});
}

/** @param {HTMLElement} figure */
const plotOf = (figure) => /** @type {Plot} */ (figure.querySelector('.plot'));

/**
 * Draws or redraws the figure's chart. Its background is clear, and the style sheet colours its text to suit the theme.
 * @param {HTMLElement} figure @param {object[]} traces @param {Layout} layout
 */
function draw(figure, traces, layout) {
  const isNarrow = figure.clientWidth < 600;
  const font = { family: getComputedStyle(document.body).fontFamily, size: isNarrow ? 11 : 13, color: '#1c2430' };
  const shared = {
    font,
    height: 380,
    margin: { l: 64, r: 16, t: 28, b: 48 },
    paper_bgcolor: 'transparent',
    plot_bgcolor: 'transparent',
    modebar: { bgcolor: 'transparent', color: colours.grey, activecolor: colours.sky },
    hovermode: 'closest',
    hoverlabel: { font, bgcolor: '#fff', align: 'left' },
  };

  // A long legend scrolls. On a phone it would leave no room beside the chart, and stands above it.
  const legend = { itemsizing: 'constant', ...layout.legend, ...(isNarrow && { ...legendOnTop.legend, y: 1.06, maxheight: 70 }) };
  return Plotly.react(plotOf(figure), traces, { ...shared, ...layout, legend }, {
    responsive: true,
    displaylogo: false,
    showTips: false,
    doubleClick: 'autosize',
    modeBarButtons: [['toImage', 'zoom2d', 'pan2d', 'zoomOut2d', 'autoScale2d']],
    toImageButtonOptions: { format: 'svg', filename: figure.dataset.chart },
  });
}

/**
 * Calls back with the new range of x after the reader zooms or pans, and with null after a double click.
 * @param {HTMLElement} figure @param {(range: Span | null) => unknown} callback
 */
function onZoom(figure, callback) {
  const plot = plotOf(figure);
  plot.on('plotly_relayout', (change) => {
    const key = Object.keys(change).find((name) => /^xaxis\d*\.(auto)?range/.test(name));
    if (key) {
      callback(key.endsWith('autorange') ? null : [...plot.layout[key.split('.')[0]].range]);
    }
  });
}
