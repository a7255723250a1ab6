// Draws the Figures of figures.py.
const DASHES = ["solid", "dash", "dot", "dashdot"], SYMBOLS = ["circle", "square", "triangle-up", "diamond", "triangle-down"];
const GLYPHS = {"circle": "●○", "square": "■□", "triangle-up": "▲△", "diamond": "◆◇", "triangle-down": "▼▽"};
const MANY = [...setup.colours, "#882255", "#999933", "#332288", "#44AA99", "#8C510A"], MOST_IN_LEGEND = 40;
const asText = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const wrapped = (text, width) => asText(text).replace(new RegExp(`(.{${width},}?) `, "g"), "$1<br>");

function plotly() {
  if (!window.Plotly) document.head.append(element("script", {}, document.getElementById("plotly").textContent));
  return window.Plotly;
}

// A trace's stretches, each with the label of its curve.
function piecesOf([style, model, name, xs, ys, curves, paper]) {
  const x = numbers(xs), y = numbers(ys);
  let end = 0;
  return (curves.length ? curves : [["", x.length]]).map(([curve, n]) => ({style, model, name, paper, curve, x: x.slice(end, end + n), y: y.slice(end, end += n)}));
}

// Colour tells papers apart if there are any, else curves if several are shown, else models.
function lookOf(piece, {slots, papers, curves, names}) {
  const slot = slots.get(piece.model) ?? 0, nth = names.indexOf(piece.name), curve = curves.length > 1 ? curves.indexOf(piece.curve) : -1;
  const look = {dash: piece.style === "dashed" ? "dash" : piece.model && piece.style === "tie_lines" ? "dot" : "solid", open: Boolean(piece.model) || nth > 0};
  if (piece.paper) {
    const i = papers.get(piece.paper);
    return {...look, colour: MANY[i % MANY.length], symbol: SYMBOLS[i % SYMBOLS.length], open: piece.name === "vapour" || piece.name === "binodal"};
  }
  look.symbol = SYMBOLS[(piece.model ? slot + 1 : Math.max(nth - 1, 0)) % SYMBOLS.length];
  if (curve >= 0 && !papers.size) {
    const colour = curves.length <= MANY.length ? MANY[curve] : `hsl(${Math.round(260 - 260 * curve / (curves.length - 1))}, 75%, 40%)`;
    return {...look, colour, dash: look.dash === "solid" && piece.model ? DASHES[[0, 2, 3, 1][slot % 4]] : look.dash};
  }
  if (!piece.model) return {...look, colour: piece.style === "dashed" ? "#777777" : "#000000"};
  return {...look, colour: papers.size ? "#333333" : setup.colours[slot % setup.colours.length],
    dash: look.dash === "solid" ? DASHES[Math.floor(slot / setup.colours.length) % 4] : look.dash};
}

function plotTrace(piece, look, ternary) {
  const {x, y, style} = piece;
  const trace = {
    name: asText([piece.paper, piece.model, piece.name, piece.curve].filter(Boolean).join(", ")), hoverlabel: {namelength: -1},
    mode: {points: "markers", tie_lines: piece.model ? "lines" : "lines+markers"}[style] ?? "lines",
    line: {color: look.colour, dash: look.dash, width: style === "tie_lines" ? 1 : 1.8, shape: style === "line" || (style === "dashed" && piece.model) ? "spline" : "linear", smoothing: 0.8},
    marker: {color: look.colour, symbol: look.symbol + (look.open ? "-open" : ""), size: x.length > 400 ? 4 : 7}, cliponaxis: false,
  };
  if (style === "band") Object.assign(trace, {fill: "toself", fillcolor: "rgba(90, 105, 125, 0.22)", line: {width: 0}, hoverinfo: "skip"});
  // A point between two breaks would not show as a line.
  else if (trace.mode === "lines" && y.every((value, i) => value === null || (y[i + 1] ?? null) === null)) trace.mode = "markers";
  if (!ternary) return {...trace, type: "scatter", x, y};
  const left = x.map((value, i) => value === null || y[i] === null ? null : Math.max(0, 1 - value - y[i]));
  return {...trace, type: "scatterternary", a: y, b: left, c: x, ...(style === "band" ? {} : {hovertemplate: "left %{b:.4f}<br>right %{c:.4f}<br>top %{a:.4f}"})};
}

function logTicks(values) {
  const positive = values.filter(value => value > 0).sort((a, b) => a - b), span = positive.at(-1) / positive[0];
  return span > 300 ? {dtick: Math.ceil(Math.log10(span) / 8)} : span > 8 ? {dtick: "D2", tickformat: "~g"} : {tickformat: "~g"};
}

function layoutOf(figure, traces) {
  const look = {gridcolor: "#e6e9ee", linecolor: "#444", showline: true, ticks: "outside"};
  const axis = i => ({...look, title: {text: wrapped(figure.axes[i], 40)}, type: figure.log[i] ? "log" : "linear", zeroline: false, automargin: true, exponentformat: "power", ...(figure.log[i] ? logTicks(traces.flatMap(trace => trace[i ? "y" : "x"])) : {})});
  const corner = text => ({...look, title: {text, font: {size: 12}}, dtick: 0.2, tickangle: 0});
  // Plotly centres the lower corners' titles on the corners, where a long name would be cut off.
  const below = (i, side) => ({text: wrapped(figure.axes[i], 14), xref: "paper", yref: "paper", x: i, y: 0, xanchor: side, align: side, yanchor: "top", xshift: i ? 30 : -30, yshift: -22, showarrow: false});
  return figure.axes.length === 3
    ? {ternary: {sum: 1, baxis: corner(""), caxis: corner(""), aaxis: corner(wrapped(figure.axes[2], 40))}, annotations: [below(0, "left"), below(1, "right")], margin: {l: 40, r: 40, t: 40, b: 70}}
    : {xaxis: axis(0), yaxis: axis(1), margin: {l: 55, r: 20, t: 15, b: 45}};
}

// In HTML, since plotly's own legend is cut off in a narrow window.
function legendOf(pieces, looks, context, pick) {
  const entries = new Map(), byCurve = context.curves.length > 1 && !context.papers.size;
  const add = (key, look, piece, ...content) => {
    const mark = piece.style === "band" ? "▇" : piece.style === "points" || piece.paper ? GLYPHS[look.symbol][+look.open] : {solid: "──", dash: "╌╌", dot: "┈┈", dashdot: "─·─"}[look.dash];
    if (!entries.has(key)) entries.set(key, element("li", {}, element("b", {style: `color: ${piece.style === "band" ? "#c3c9d2" : look.colour}`}, mark), " ", ...content));
  };
  pieces.forEach((piece, i) => {
    const look = looks[i], label = [piece.model, piece.name].filter(Boolean).join(": ");
    if (piece.paper) add(`paper ${piece.paper}`, {...look, open: false}, piece, link(piece.paper, `#paper/${encodeURIComponent(piece.paper)}`));
    if (piece.paper && look.open) add(label, {...look, colour: "#000", symbol: "circle"}, piece, label);
    if (!piece.paper && label) add(label, byCurve && piece.curve ? {...look, colour: "#000"} : look, piece, label);
  });
  const step = Math.ceil(context.curves.length / MOST_IN_LEGEND);
  if (byCurve) context.curves.filter((_, i) => i % step === 0).forEach(curve => {
    const piece = {style: "points", model: "", name: "", curve};
    add(`curve ${curve}`, lookOf(piece, context), piece, element("button", {type: "button", onclick: () => pick(curve)}, curve));
  });
  return [...entries.values()];
}

// One figure, with a choice of its curves and a button that enlarges it.
function figureOf(figure, key, slots, papers) {
  const plot = element("div", {className: "plot"}), legend = element("ul", {className: "legend"});
  const labels = [...new Set(figure.traces.flatMap(trace => trace[5].map(([label]) => label)))].sort(collator.compare);
  const select = element("select", {ariaLabel: "Curve"}, element("option", {value: ""}, `all ${labels.length}`), labels.map(label => element("option", {value: label}, label)));
  select.value = chosen().get(`${key}.curve`) ?? figure.first;
  const pick = curve => {
    choose(`${key}.curve`, select.value = curve);
    draw();
  };
  select.onchange = () => pick(select.value);
  function draw() {
    const layer = piece => piece.style === "band" ? 0 : piece.model ? 1 : 2;
    const pieces = figure.traces.filter(trace => !trace[1] || slots.has(trace[1])).flatMap(piecesOf)
      .filter(piece => !select.value || !piece.curve || piece.curve === select.value).sort((a, b) => layer(a) - layer(b));
    const names = [...new Set(pieces.filter(piece => !piece.model && piece.style === "points").map(piece => piece.name))];
    const context = {slots, papers, names, curves: select.value ? [] : labels}, looks = pieces.map(piece => lookOf(piece, context));
    const traces = pieces.map((piece, i) => plotTrace(piece, looks[i], figure.axes.length === 3));
    if (figure.labels.length) {
      const [x, y, text] = [0, 1, 2].map(i => figure.labels.map(label => label[i]));
      const at = figure.axes.length === 3 ? {type: "scatterternary", a: y, b: x.map((value, i) => 1 - value - y[i]), c: x} : {x, y};
      traces.push({...at, mode: "text", text: text.map(asText), hoverinfo: "skip"});
    }
    legend.replaceChildren(...legendOf(pieces, looks, context, pick));
    plotly().react(plot, traces, {...layoutOf(figure, traces), showlegend: false, font: {size: 12, color: "#1b2430"}},
      {displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]], toImageButtonOptions: {format: "svg"}});
  }
  const enlarge = element("button", {type: "button"});
  const caption = figure.title + (labels.length === 1 && !figure.title.includes(labels[0]) ? `, ${labels[0]}` : "");
  const node = element("figure", {}, element("figcaption", {}, element("span", {}, caption), labels.length > 1 && select, enlarge), plot, legend);
  const resize = large => { enlarge.textContent = node.classList.toggle("large", large) ? "Reduce" : "Enlarge"; };
  enlarge.onclick = () => {
    resize(!node.classList.contains("large"));
    choose(`${key}.large`, node.classList.contains("large") ? 1 : null);
    node.scrollIntoView({block: "nearest"});
  };
  resize(chosen().has(`${key}.large`));
  new ResizeObserver(() => plot.data && plot.offsetWidth && Plotly.Plots.resize(plot)).observe(plot);
  // Drawn when it comes near the window, since a page can have dozens of figures.
  new IntersectionObserver((entries, observer) => {
    if (!entries.some(entry => entry.isIntersecting)) return;
    observer.disconnect();
    draw();
  }, {rootMargin: "600px"}).observe(plot);
  return {node, redraw: () => plot.data && draw()};
}

// Figures with one switch for each model. `key` names their state in the address, and `papers` gives each its colour.
function figureSet(figures, key, {order = [], labels = {}, papers = new Map()} = {}) {
  const present = new Set(figures.flatMap(figure => figure.traces.map(trace => trace[1])).filter(Boolean));
  const models = [...new Set([...order.filter(model => present.has(model)), ...present])];
  const on = chosen().get(`${key}.models`)?.split("|") ?? models.slice(0, 1);
  const slots = new Map(on.map((model, slot) => [model, slot]).filter(([model]) => present.has(model)));
  const drawn = figures.map((figure, i) => figureOf(figure, `${key}${i}`, slots, papers));
  const switches = models.map(model => {
    // A model keeps its colour for as long as it is on.
    const onchange = event => {
      let slot = 0;
      while ([...slots.values()].includes(slot)) slot++;
      event.target.checked ? slots.set(model, slot) : slots.delete(model);
      const bySlot = [];
      slots.forEach((place, name) => { bySlot[place] = name; });
      choose(`${key}.models`, bySlot.join("|"));
      drawn.forEach(one => one.redraw());
    };
    return element("label", {}, element("input", {type: "checkbox", value: model, checked: slots.has(model), onchange}), model + (labels[model] ?? ""));
  });
  return element("div", {}, models.length > 1 && element("fieldset", {}, element("legend", {}, "Models"), switches),
    element("div", {className: "figures"}, drawn.map(one => one.node)));
}
