// Plotly draws the chart. This adds the toolbar, and what depends on the zoom: labels on the bars that have
// room for them, and the dates of the task under the pointer. Names are only ever set as textContent.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const { data, layout, panels } = JSON.parse(byId("figure").textContent);
  const plot = byId("plot");
  const dated = layout.xaxis.type === "date";

  // One entry for each trace, in Plotly's order.
  const layers = panels.flatMap((panel) =>
    panel.layers.map((boxes) =>
      boxes.map(([left, right, row, label, alias, name, guides, share]) => {
        return { panel, left, right, row, label, alias, name, guides, share };
      }),
    ),
  );
  const tasks = layers.flat().filter((box) => box.panel === panels[0] && box.guides.length);
  const whole = view();
  let found = null;

  // Dates are the planner's wall-clock times, so both conversions keep clear of the browser's time zone.
  function toNumber(x) {
    if (!dated) return x;
    const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = x.split(/[- :T]/).map(Number);
    return new Date(0).setUTCFullYear(year, month - 1, day) + ((hour * 60 + minute) * 60 + second) * 1000;
  }

  function view() {
    return (plot.layout ?? layout).xaxis.range.map(toNumber);
  }

  function show(range) {
    const ends = dated ? range.map((x) => new Date(x).toISOString().slice(0, -1)) : [...range];
    return Plotly.relayout(plot, { "xaxis.range": ends });
  }

  function move(shift, factor) {
    const [first, last] = view();
    const middle = (first + last) / 2 + shift * (last - first);
    const half = (factor * (last - first)) / 2;
    show([middle - half, middle + half]);
  }

  function screen() {
    const [first, last] = view();
    const left = layout.margin.l;
    const right = plot.querySelector("svg").getBoundingClientRect().width - layout.margin.r;
    return { left, right, at: (x) => left + ((x - first) * (right - left)) / (last - first) };
  }

  function element(tag, className, text, pixels) {
    const node = Object.assign(document.createElement(tag), { className, textContent: text });
    for (const [side, size] of Object.entries(pixels)) node.style[side] = `${size}px`;
    return node;
  }

  // The part of a bar that is on the screen.
  function outline(box, { left, right, at }) {
    const from = Math.max(at(box.left), left);
    const row = box.panel.height / box.panel.rows;
    const height = 0.64 * box.share * row;
    const top = box.panel.top + (box.row + 0.5) * row - height / 2;
    return { left: from, width: Math.min(at(box.right), right) - from, top, height };
  }

  // The same choice as `fitted` in text.py, except that the style sheet does the shortening.
  function fitted({ label, alias }, letters) {
    return [label, alias].find((text) => text && text.length <= letters) ?? (letters >= 6 ? label : "");
  }

  function drawLabels() {
    const place = screen();
    const nodes = panels.flatMap((panel) => [
      element("h2", "", panel.title, { top: panel.top - 26 }),
      element("div", "unit", panel.unit, { left: place.right, top: panel.top + panel.height + panel.ticks }),
    ]);
    for (const box of layers.filter((_, trace) => plot.data[trace].visible !== "legendonly").flat()) {
      const { left, width, top, height } = outline(box, place);
      const text = fitted(box, (width - 4) / 6.3);
      if (text && height >= 12) {
        const pixels = { left: left + 2, width: width - 4, top: top + height / 2 - 7 };
        nodes.push(element("div", "label", text, pixels));
      }
    }
    if (found && outline(found, place).width > 0) nodes.push(element("div", "found", "", outline(found, place)));
    byId("labels").replaceChildren(...nodes);
    drawGuides(found);
  }

  function drawGuides(box) {
    const { left, right, at } = screen();
    const visible = (box?.guides ?? []).filter(([x]) => left <= at(x) && at(x) <= right);
    const nodes = visible.map(([x, what], turn) => {
      const rule = element("div", "guide", "", { left: at(x), top: box.panel.top, height: box.panel.height });
      rule.append(element("span", "", what, { top: 15 * turn - 15 }));
      return rule;
    });
    byId("guides").replaceChildren(...nodes);
  }

  // An exact name wins; otherwise each Enter goes to the next task whose name holds the text.
  function find(event) {
    const input = event.target;
    const text = input.value.trim().toLowerCase();
    const exact = tasks.filter((box) => box.name.toLowerCase() === text);
    const hits = exact.length ? exact : tasks.filter((box) => text && box.name.toLowerCase().includes(text));
    found = hits[(hits.indexOf(found) + 1) % hits.length] ?? null;
    input.setCustomValidity(found || !text ? "" : "No bar has this name.");
    input.reportValidity();
    if (!found) return drawLabels();
    const room = 4 * (found.right - found.left);
    show([Math.max(found.left - room, whole[0]), Math.min(found.right + room, whole[1])]);
  }

  const config = { responsive: true, displayModeBar: false, showTips: false, doubleClick: "reset" };
  Plotly.newPlot(plot, data, layout, config).then(() => {
    drawLabels();
    plot.on("plotly_afterplot", drawLabels);
    plot.on("plotly_relayout", drawLabels);
    // Labels cannot follow a drag, so they go until it ends, even if it ends with nothing changed.
    plot.on("plotly_relayouting", () => {
      for (const node of document.querySelectorAll(".label, .found")) node.remove();
    });
    document.addEventListener("mouseup", () => setTimeout(drawLabels));
    plot.on("plotly_hover", ({ points: [point] }) => drawGuides(layers[point.curveNumber][point.pointNumber]));
    plot.on("plotly_unhover", () => drawGuides(found));
    byId("zoom-in").onclick = () => move(0, 0.5);
    byId("zoom-out").onclick = () => move(0, 2);
    byId("earlier").onclick = () => move(-0.5, 1);
    byId("later").onclick = () => move(0.5, 1);
    byId("reset").onclick = () => show(whole);
    byId("find").hidden = !tasks.length;
    byId("find").onkeydown = (event) => event.key === "Enter" && find(event);
    byId("find").oninput = (event) => event.target.setCustomValidity("");
    document.body.classList.add("ready");
  });
})();
