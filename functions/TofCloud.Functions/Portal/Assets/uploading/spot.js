// One spot's spectrum, drawn by the report's chart.

/** Plotly is most of the portal's bytes, so it is fetched for the first chart. @type {Promise<unknown> | null} */
let plotlyLoaded = null;

const loadPlotly = () => (plotlyLoaded ??= new Promise((onload, fail) => {
  function onerror() {
    plotlyLoaded = null;
    fail(new Error('The chart could not be loaded. Check the network connection, and choose the spot again.'));
  }

  document.head.append(element('script', { src: '/plotly.js', onload, onerror }));
}));

/** @param {HTMLElement} panel @param {Visit} visit @param {SpotCheck} spot */
async function showSpot(panel, visit, spot) {
  const top = Object.assign(heading(spotName(spot)), { tabIndex: -1 });
  const figure = element('figure', {}, element('div', { className: 'controls' }), element('div', { className: 'plot' }));
  const waiting = aside('Loading the spectrum…');
  figure.dataset.chart = 'spectrum';
  panel.replaceChildren(top, paragraph(element('b', { className: spot.verdict }, `${verdictOf(spot)}. `), spot.advice ?? ''));
  if (spot.verdict !== 'failed') {
    panel.append(waiting, figure);
    try {
      const route = labRoute(visit, '/chart') + queryText({ file: spot.file, path: spot.path });
      const [data] = await Promise.all([send('GET', route).then((response) => response.text()), loadPlotly()]);
      if (figure.isConnected) {
        await charts.spectrum?.(figure, readData(element('pre', {}, data)));
        figure.dataset.state = 'drawn';
      }

      waiting.remove();
    } catch (error) {
      waiting.replaceWith(failure(error));
    }
  }

  if (top.isConnected) {
    panel.scrollIntoView({ block: 'nearest' });
  }
}
