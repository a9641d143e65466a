// One chart at a time, so that the verdict can be read while the rest is drawn.
addEventListener('DOMContentLoaded', async () => {
  for (const figure of document.querySelectorAll('figure')) {
    await new Promise((resume) => setTimeout(resume));
    try {
      const chart = /** @type {Chart<unknown>} */ (charts[/** @type {keyof Charts} */ (figure.dataset.chart)]);
      await chart(figure, readData(figure.querySelector('script')));
      figure.dataset.state = 'drawn';
    } catch (error) {
      figure.dataset.state = 'failed';
      plotOf(figure).textContent = `This chart could not be drawn: ${error}`;
      console.error(error);
    }
  }
});

addEventListener('beforeprint', () => document.querySelectorAll('details').forEach((details) => { details.open = true; }));
