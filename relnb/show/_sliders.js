for (const figure of document.querySelectorAll("figure.relnb-sliders")) {
  const { x, y } = JSON.parse(figure.dataset.paths);
  figure.oninput = () => {
    // Settings are stored with the last slider varying fastest.
    let setting = 0;
    for (const input of figure.querySelectorAll("input")) {
      const values = JSON.parse(input.dataset.values);
      input.parentElement.querySelector("output").textContent = values[input.value];
      setting = setting * values.length + Number(input.value);
    }
    y[setting].forEach((heights, curve) => {
      const points = heights.map((height, i) => `${x[i]} ${height}`);
      const path = figure.querySelector(`[id="relnb-curve-${curve}"] path`);
      path.setAttribute("d", `M ${points.join(" L ")}`);
    });
  };
}
