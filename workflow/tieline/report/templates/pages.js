// Which page is shown, and where in it.
const MADE = {mixture: mixturePage, paper: paperPage, system: systemPage};
const NO_DATA = `It is not in this run, or the folder "${setup.folder}" is no longer beside this page.`;
let nRoutes = 0;

// The tables and figures of the page's chosen kind, from the data that lie in it.
function fill(page) {
  const buttons = [...page.querySelectorAll("[data-choose]")], kinds = [...page.querySelectorAll("[data-kind]")].map(node => node.dataset.kind);
  const kind = kinds.includes(chosen().get("kind")) ? chosen().get("kind") : kinds[0];
  page.querySelectorAll("[data-kind]").forEach(node => { node.hidden = node.dataset.kind !== kind; });
  buttons.forEach(button => { button.ariaPressed = button.dataset.choose === kind; });
  return Promise.all([...page.querySelectorAll("[data-part]")].filter(node => !node.closest("[data-kind][hidden]")).map(async node => {
    const content = node.content ??= JSON.parse(node.textContent), key = node.dataset.part;
    const made = Array.isArray(content) ? figureSet(content, key, {order: setup.kinds[kind]?.models})
      : await Promise.resolve(content.rows ?? load(content.file)).then(rows => grid(content.columns, rows, key), () => paragraph(NO_DATA));
    node.querySelectorAll(".js-plotly-plot").forEach(plot => Plotly.purge(plot));
    node.replaceChildren(made);
  }));
}

async function route(event) {
  const turn = ++nRoutes, [asked, ...keys] = location.hash.slice(1).split("?")[0].split("/"), name = asked === "systems" ? "search" : asked;
  const page = document.getElementById(`page-${name}`) ?? document.getElementById("page-overview");
  let title = "report";
  if (Object.hasOwn(MADE, name)) {
    const [text, ...content] = await MADE[name](...keys).catch(() => [`No such ${name}`, paragraph(NO_DATA)]);
    if (turn !== nRoutes) return;
    page.querySelectorAll(".js-plotly-plot").forEach(plot => Plotly.purge(plot));
    page.replaceChildren(element("div", {}, element("h1", {tabIndex: -1}, title = text), ...content));
  }
  document.title = `${title} - tieline`;
  document.querySelectorAll(".page").forEach(other => { other.hidden = other !== page; });
  const tab = Object.hasOwn(MADE, name) ? "page-search" : page.id;
  document.querySelectorAll("nav a").forEach(one => { one.ariaCurrent = `page-${one.hash.slice(1)}` === tab ? "page" : null; });
  await (name === "search" ? showSearch().catch(() => { document.getElementById("found").textContent = NO_DATA; }) : fill(page));
  if (turn !== nRoutes) return;
  if (event) page.querySelector("h1").focus({preventScroll: true});
  const part = history.state?.y === undefined && [...page.querySelectorAll("h3[data-at]")].find(one => one.dataset.at === chosen().get("at"));
  part ? part.scrollIntoView() : scrollTo(0, history.state?.y ?? 0);
}

const rememberPlace = () => history.replaceState({y: scrollY}, "");
history.scrollRestoration = "manual";
addEventListener("scrollend", rememberPlace);
addEventListener("click", async event => {
  const kind = event.target.closest("[data-choose]"), file = event.target.closest("a[href^='#file/']");
  rememberPlace();
  if (kind) {
    choose("kind", kind.dataset.choose);
    fill(kind.closest(".page"));
  } else if (file) {
    event.preventDefault();
    const [name, text] = await load(file.hash.slice("#file/".length));
    save(name, text, "text/yaml");
  }
}, true);
addEventListener("hashchange", route);
route();
