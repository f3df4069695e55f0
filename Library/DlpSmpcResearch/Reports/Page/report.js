// Draws each <figure> from the JSON inside it, which Chart.cs writes. Sets data-drawn on <body> when all are done.
"use strict";
(async () => {
  const colour = name => getComputedStyle(document.documentElement).getPropertyValue("--" + name).trim();
  const faded = (name, alpha) => `rgba(${colour(name).match(/\w\w/g).map(hex => parseInt(hex, 16))},${alpha})`;

  // Plotly reads tags, entities, %{templates} and $TeX$ in its labels, and decodes numeric entities last.
  const plain = text => text.replace(/[&<>%$]/g, character => `&#${character.charCodeAt(0)};`);

  // Plotly would shift numeric times into the reader's time zone, so it gets text.
  const stamp = milliseconds => new Date(Math.round(milliseconds)).toISOString().slice(0, -1);

  function positions(axis, values) {
    let seconds = 0;
    return values.map(value => axis.kind === "date" ? stamp(1000 * (seconds += value)) : axis.kind === "category" ? plain(value) : value);
  }

  function heatMap(chart, series) {
    const [low, high] = series.range ?? [];
    const along = (axis, name) => `${plain(axis.title)} %{${name}}<br>`;
    return {
      type: "heatmap", x: series.x.map(plain), y: series.y.map(plain), z: series.z, zmin: low, zmax: high, colorscale: "Viridis", hoverongaps: false,
      colorbar: { thickness: 10, outlinewidth: 0, xpad: 4, tickformat: series.scale.tick, title: { text: plain(series.name), side: "right" } },
      hovertemplate: `${along(chart.x, "x")}${along(chart.y, "y")}${plain(series.name)} %{z:${series.scale.hover}}<extra></extra>`,
    };
  }

  function traceOf(chart, series) {
    if (series.shape === "heat") {
      return heatMap(chart, series);
    }

    const ink = series.ink ? colour(series.ink) : series.y.map(value => colour(value < 0 ? "red" : "green"));
    const base = { name: plain(series.name), x: positions(chart.x, series.x), y: series.y };
    const line = (style, rest) => ({ ...base, type: "scatter", mode: series.y.length > 1 ? "lines" : "markers", line: { color: ink, ...style }, ...rest });
    switch (series.shape) {
      case "line": return line({ width: 1.6 });
      case "dashed": return line({ width: 1.3, dash: "4px,3px" });
      case "area": return line({ width: series.y.length > 1000 ? 0.6 : 1.2 }, { fill: "tozeroy", fillcolor: faded(series.ink, 0.22) });
      case "band-low": return line({ width: 0 });
      case "band-high": return line({ width: 0 }, { fill: "tonexty", fillcolor: faded(series.ink, 0.18) });
      case "points": return {
        ...base, type: "scatter", mode: "markers", text: series.labels.map(plain), marker: { color: ink, size: series.y.length > 1 ? 7 : 10, opacity: 0.8 },
      };
      case "histogram": return { ...base, type: "bar", width: 0.92 * series.width, marker: { color: ink } };
      default: return { ...base, type: "bar", marker: { color: ink } };
    }
  }

  function axisOf(axis, isLog) {
    return {
      type: isLog ? "log" : axis.kind, title: { text: plain(axis.title), standoff: 6 }, tickformat: axis.tick, hoverformat: axis.hover,
      automargin: true, showgrid: axis.kind !== "category", gridcolor: colour("rule"), zerolinecolor: faded("grey", 0.6),
    };
  }

  // Over more than a decade Plotly labels 1 to 9 in each, which overlap, unless it is asked for few enough ticks to use 1, 2 and 5.
  function logTicks(traces) {
    const powers = traces.flatMap(trace => trace.y).filter(value => value > 0).map(Math.log10).sort((one, other) => one - other);
    const decades = powers.at(-1) - powers[0] || 2; // A flat line is given two decades.
    return decades > 0.88 ? Math.min(7, Math.max(3, Math.floor(decades / 0.31))) : 7;
  }

  function layoutOf(chart, isLog) {
    const marks = chart.series.filter(series => series.shape === "mark")
      .map(mark => ({ ...mark, at: chart.x.kind === "date" ? stamp(mark.at) : mark.at }));
    const isScattered = chart.series.some(series => series.shape === "points" || series.shape === "heat");
    const xaxis = axisOf(chart.x, false);
    if (chart.x.kind === "date") {
      const isDaily = chart.series.every(series => (series.x ?? []).every(step => step % 86400 === 0));
      xaxis.hoverformat = isDaily ? "%Y-%m-%d" : "%Y-%m-%d %H:%M:%S";
    }

    return {
      // A mark's label stands above the plot and below the toolbar.
      xaxis, yaxis: axisOf(chart.y, isLog), showlegend: false, margin: { l: 52, r: 12, t: marks.length > 0 ? 44 : 10, b: 30, pad: 4 },
      paper_bgcolor: colour("card"), plot_bgcolor: colour("card"),
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colour("faint") },
      hovermode: isScattered ? "closest" : "x unified",
      hoverlabel: { namelength: -1, bgcolor: colour("card"), bordercolor: colour("rule"), font: { color: colour("text") } },
      // On a touch screen, dragging must scroll the page.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      shapes: marks.map(mark => (
        { type: "line", x0: mark.at, x1: mark.at, yref: "paper", y0: 0, y1: 1, line: { color: colour(mark.ink), width: 1.5, dash: "dot" } })),
      annotations: marks.map(mark => (
        { text: plain(mark.name), x: mark.at, yref: "paper", y: 1, yanchor: "bottom", showarrow: false, font: { color: colour(mark.ink) } })),
    };
  }

  function toggle(text, isOn, change) {
    const button = document.createElement("button");
    button.textContent = text;
    button.setAttribute("aria-pressed", isOn);
    button.onclick = () => {
      button.setAttribute("aria-pressed", isOn = !isOn);
      change(isOn);
    };
    return button;
  }

  class Figure {
    constructor(element) {
      this.charts = JSON.parse(element.querySelector("script").textContent);
      this.plot = element.querySelector(".chart");
      this.legend = element.querySelector(".legend");
      this.selector = element.querySelector("select");
      this.selector?.addEventListener("change", () => this.show());
      this.hidden = new Set();
      this.isLinear = false;
    }

    get chart() {
      return this.charts[this.selector?.selectedIndex ?? 0];
    }

    get drawn() {
      return this.chart.series.filter(series => series.shape !== "mark");
    }

    // The legend is HTML, because Plotly's own covers the lines on a narrow screen.
    show() {
      const named = this.drawn.filter((series, i, all) => all.findIndex(other => other.name === series.name) === i);
      this.legend.replaceChildren(...(named.length > 1 ? named : []).map(series => {
        const button = toggle(series.name, !this.hidden.has(series.name), isOn => {
          this.hidden[isOn ? "delete" : "add"](series.name);
          this.draw();
        });
        const swatch = Object.assign(document.createElement("i"), { className: series.shape });
        swatch.style.color = `var(--${series.ink ?? "green"})`;
        button.prepend(swatch);
        return button;
      }));
      if (this.chart.y.log) {
        this.legend.append(Object.assign(toggle("Log scale", !this.isLinear, isOn => {
          this.isLinear = !isOn;
          this.draw();
        }), { className: "scale" }));
      }

      return this.draw();
    }

    draw() {
      const lines = this.drawn.filter(series => ["line", "dashed", "area"].includes(series.shape)).reverse();
      const bands = this.drawn.filter(series => series.shape.startsWith("band"));
      const others = this.drawn.filter(series => !lines.includes(series) && !bands.includes(series));
      const traces = [...bands, ...lines, ...others].filter(series => !this.hidden.has(series.name)).map(series => traceOf(this.chart, series));
      const layout = layoutOf(this.chart, this.chart.y.log && !this.isLinear);
      layout.yaxis.nticks = layout.yaxis.type === "log" ? logTicks(traces) : undefined;
      layout.xaxis.nticks = this.chart.x.kind === "date" ? Math.max(4, Math.floor(this.plot.clientWidth / 110)) : undefined;
      layout.xaxis.range = this.zoom?.slice();
      return Plotly.react(this.plot, traces, layout, {
        responsive: true, displaylogo: false, showTips: false, doubleClick: "autosize", modeBarButtons: [["toImage", "autoScale2d"]],
      });
    }

    // Charts over the same period zoom together.
    link(figures) {
      const times = this.chart.x.kind === "date" ? this.plot.data.flatMap(trace => [trace.x[0], trace.x.at(-1)]).filter(Boolean).sort() : [];
      this.period = times.length > 0 ? `${times[0]}/${times.at(-1)}` : null;
      this.plot.on("plotly_relayout", change => {
        if (this.period && ("xaxis.range[0]" in change || "xaxis.autorange" in change)) {
          for (const figure of figures.filter(other => other.period === this.period)) {
            figure.zoom = change["xaxis.autorange"] ? undefined : [change["xaxis.range[0]"], change["xaxis.range[1]"]];
            if (figure !== this) {
              figure.draw();
            }
          }
        }
      });
    }
  }

  const figures = [...document.querySelectorAll("figure")].map(element => new Figure(element));
  for (const figure of figures) {
    await figure.show();
    figure.link(figures);

    // Let the browser paint, so that the top of the page can be read while the rest is drawn.
    await new Promise(resume => setTimeout(resume));
  }

  matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", () => figures.forEach(figure => figure.draw()));
  document.body.dataset.drawn = figures.length;
})();
