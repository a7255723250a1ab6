// The pages of one mixture, one paper and one system. Each function returns the page's title and its content.
const doiLink = doi => element("a", {href: "https://doi.org/" + doi.split("/").map(encodeURIComponent).join("/"), rel: "noreferrer"}, "doi:" + doi);
const cellLink = cell => link(cell.text, cell.href);
const paragraph = (...content) => element("p", {}, ...content);
const SPLITS = {fit: " (fit)", held_out: " (held out)"};

function csvCell(cell) {
  if (typeof cell !== "string") return cell ?? "";
  // A spreadsheet would run text that starts like a formula.
  return `"${(/^[=+\-@\t\r]/.test(cell) ? "'" + cell : cell).replaceAll('"', '""')}"`;
}

function systemFigures(view, key) {
  const labels = Object.fromEntries([...view.scores].reverse().map(([model, split]) => [model, SPLITS[split]]));
  return figureSet(view.figures, key, {order: view.scores.map(row => row[0]), labels});
}

async function kindOnMixture(mixture, kind, papers) {
  const about = setup.kinds[kind], systems = mixture.systems.filter(one => one.kind === kind);
  const view = (await load(`m${mixture.key.slice(0, setup.digits)}${kind}`))[mixture.key], title = element("h2", {id: `on-${kind}`}, about.title);
  if (!view) {
    const [file, key] = systems[0].place.split("/");
    return [title, systemFigures((await load(file)).systems[key], kind), systemsGrid(systems, `${kind}-papers`)];
  }
  const doubted = view.papers.filter(row => row.at(-1)), error = view.model ? `${view.model}: ${about.metrics[0]}` : "error";
  const inSample = view.papers.some(row => row[5] === "fit");
  return [title,
    doubted.length > 0 && element("p", {className: "doubt"}, "Papers disagree or repeat each other here. See ", joined(doubted.map(row => cellLink(row[0])), ", "), " in the table below."),
    figureSet(view.figures, kind, {papers}),
    inSample && element("p", {className: "quiet"}, `${view.model} was fitted to the papers that are marked fit, so its error on those is no prediction.`),
    grid(["paper", "data", "from / K", "to / K", error, "split", "against other papers"], [...doubted, ...view.papers.filter(row => !row.at(-1))], `${kind}-papers`)];
}

async function mixturePage(key) {
  const all = await catalogue(), mixture = all.mixtures.find(one => one.key === key), own = mixture.components;
  const papers = papersOf(mixture.systems), kinds = kindsOf(mixture.systems), colours = new Map(papers.map((paper, i) => [paper.id, i]));
  const within = parts => all.mixtures.find(one => one.components.length === parts.length && parts.every(part => one.components.includes(part)));
  const parts = own.length > 2 ? own.flatMap((first, i) => own.slice(i + 1).map(second => [first, second])) : own.length > 1 ? own.map(one => [one]) : [];
  const partLinks = parts.map(part => within(part) ? cellLink(mixtureCell(within(part))) : `${part.map(one => one.name).join(" + ")} (not measured)`);
  const larger = all.mixtures.filter(one => one !== mixture && own.every(part => one.components.includes(part))).sort((a, b) => b.systems.length - a.systems.length);
  const jump = kind => element("button", {type: "button", onclick: () => document.getElementById(`on-${kind}`).scrollIntoView()}, setup.kinds[kind].title);
  return [mixture.name,
    paragraph(`${counted(mixture.systems.reduce((sum, one) => sum + one.n, 0), "point")} in ${counted(papers.length, "paper")}.`, parts.length > 0 && (own.length > 2 ? " Its binaries: " : " Its components: "), joined(partLinks, " · ")),
    kinds.length > 1 && element("div", {className: "kinds"}, kinds.map(jump)),
    ...(await Promise.all(kinds.map(kind => kindOnMixture(mixture, kind, colours)))).flat(),
    larger.length > 0 && [element("h2", {}, "With other components"), mixturesGrid(larger, "larger")]];
}

async function paperPage(...path) {
  const wanted = decodeURIComponent(path.join("/")), paper = (await catalogue()).papers.find(one => one.id === wanted || one.name === wanted);
  const {findings = [], failed = [], rejected = []} = (paper.file && (await load(paper.file))[paper.id]) || {}, left = [];
  for (const [file, cause, reason, spans] of rejected) {
    for (let i = 0; i < spans.length; i += 2) for (let row = spans[i]; row <= spans[i + 1]; row++) left.push([file, row || null, cause, reason]);
  }
  left.sort((a, b) => (b[2] === "fault") - (a[2] === "fault") || compare(a[0], b[0], 1) || a[1] - b[1]);
  const part = (title, columns, rows, key) => [heading(`${title}: ${rows.length.toLocaleString("en")}`), rows.length > 0 && grid(columns, rows, key)];
  const mixtures = [...new Set(paper.systems.map(one => one.mixture))];
  return [paper.name, paragraph(paper.citation, " ", DOI.test(paper.id) && doiLink(paper.id)),
    heading(`Systems: ${paper.systems.length}`), paper.systems.length ? systemsGrid(paper.systems, "systems") : paragraph("None of its rows is used."),
    mixtures.length > 0 && [heading("Its mixtures, with all papers"), mixturesGrid(mixtures, "mixtures")],
    part("Findings of the audit", ["system", "data", "finding", "file", "row", "evidence", "other paper"], findings, "findings"),
    part("Failed tests", ["system", "data", "test", "point", "detail"], failed, "failed"),
    part("Rejected rows", ["file", "row", "cause", "reason"], left, "rejected")];
}

async function systemPage(paperKey, systemKey) {
  const [paper, all, files] = await Promise.all([load(paperKey), catalogue(), load("files")]), view = paper.systems[systemKey];
  const kind = setup.kinds[view.kind], listed = all.systems.find(one => one.place === `${paperKey}/${systemKey}`);
  const headers = view.points.map(column => column[0]), columns = view.points.map(column => numbers(column[1]));
  const rows = view.origin.rows.map((_, i) => columns.map(column => column[i]));
  const csv = "\ufeff" + [headers, ...rows].map(row => row.map(csvCell).join(",")).join("\r\n") + "\r\n";
  const download = element("a", {href: "data:text/csv;charset=utf-8," + encodeURIComponent(csv), download: `${paper.paper} ${view.name}`.replace(/[^\w+-]+/g, "_").slice(0, 120) + ".csv"}, "Download as CSV");
  const uncovered = Object.entries(view.uncovered), fitted = Object.entries(files).filter(([name]) => name.startsWith(`${view.folder}/`));
  return [view.name,
    paragraph(listed.paper.citation || (paper.doi ? "" : paper.paper), " ", paper.doi && doiLink(paper.doi), ` · ${kind.title} · ${view.category}${view.fatty ? ", fatty" : ""} · `,
      link("all papers on this mixture", mixtureCell(listed.mixture).href), " · ", link("all of this paper", paperCell(listed.paper).href)),
    element("p", {className: "quiet"}, view.components.map(([name, what]) => `${name}: ${what}`).join("; ") + ". " + paper.note),
    systemFigures(view, "f"),
    heading("Models on this system"),
    view.scores.length ? grid(["model", "split", ...kind.metrics], view.scores, "scores", {filter: false}) : paragraph("No model is scored on it."),
    fitted.length > 0 && paragraph("Its own parameters: ", joined(fitted.map(([name, key]) => link(name.split("/").at(-1), `#file/${key}`)), ", ")),
    uncovered.length > 0 && element("details", {open: !view.scores.length}, element("summary", {}, "What does not cover it, and why"), grid(["model", "reason"], uncovered, "uncovered")),
    heading("Quality"),
    view.quality.length ? grid(["test", "verdict", "of", "detail"], view.quality, "tests") : paragraph("No test applies."),
    heading("Measured points"),
    paragraph(download, ` · from ${view.origin.files.join(", ")}`),
    grid(["point", "row", ...headers], rows.map((row, i) => [i + 1, view.origin.rows[i], ...row.map(value => value === null ? null : +value.toPrecision(6))]), "points", {exact: true})];
}
