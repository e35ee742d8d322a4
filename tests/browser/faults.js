// Return what a reader would see to be wrong with the open page.
() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const faults = [];
  for (const folded of all("details")) folded.open = true;

  for (const error of all("mjx-merror, [data-mjx-error]"))
    faults.push(`TeX error: ${error.dataset.mjxError}`);
  for (const unknown of all("mjx-assistive-mml mtext[mathcolor=red]"))
    faults.push(`unknown TeX command: ${unknown.textContent}`);
  for (const maths of all(".math"))
    if (!maths.querySelector("mjx-container")) faults.push(`not typeset: ${maths.textContent}`);

  const prose = document.querySelector("main").cloneNode(true);
  for (const other of prose.querySelectorAll("pre, code, script, style, .math")) other.remove();
  for (const tex of prose.textContent.match(/\$.{0,40}|\\[a-z]{2,}/g) ?? [])
    faults.push(`raw TeX: ${tex}`);

  for (const image of all("img"))
    if (!image.naturalWidth) faults.push(`broken image: ${image.src.slice(0, 100)}`);

  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) faults.push(`scrolls sideways: ${scrollWidth} px wide`);
  return faults;
};
